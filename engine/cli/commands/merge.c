/* insdog merge */
#include "base/coverage.h"
#include "base/json.h"
#include "base/map.h"
#include "base/text.h"
#include "cli/report_options.h"
#include "cli/shard.h"
#include "report/files/json_reader.h"
#include "run/run.h"

#include <string.h>

static const OptionGroup merge_options = {
    "Reports",
    (const Option[]){
        {"--report", .value = "KIND=FILE", .help = REPORT_HELP "; - is stdout"},
        {"--allow-empty", .help = "exit with 0, not 3, if no shard ran a test"},
        {0},
    },
};

typedef struct Merged {
    RunRecord run;
    VEC(const SceneRecord *) scenes;
} Merged;

typedef struct Merger {
    Arena *arena;
    Merged merged;
    Map keys;      /* by file and name: a scenario's key in the first shard that ran it */
    int64_t slots; /* taken by the shards so far */
} Merger;

/* The places of a result's needs, `offset` further on. One that is no earlier result is dropped. */
static const char *move_needs(Arena *arena, const char *needs, size_t place, size_t offset) {
    Buffer text = {0};
    const Value *list = json_parse(arena, needs, strlen(needs), &text);
    ValueVec moved = {0};
    for (size_t i = 0; list && list->kind == VALUE_LIST && i < list->length; i++) {
        int64_t need = 0;
        if (value_to_integer(list->items[i], &need) && need >= 0 && (size_t)need < place)
            VEC_PUSH(moved, value_integer(arena, need + (int64_t)offset));
    }
    text.length = 0;
    json_write(&text, value_finish(arena, VALUE_LIST, &moved));
    return buffer_finish(&text, arena);
}

/* A key holds the checkout's path, and reports group results by it. */
static const char *common_key(Merger *merger, const SceneRecord *scene) {
    void **slot = map_slot(&merger->keys, arena_format(merger->arena, "%s\n%s",
                                                       scene->scenario_file, scene->scenario));
    if (!*slot)
        *slot = arena_strdup(merger->arena, scene->scenario_key);
    return *slot;
}

static void add_scenes(Merger *merger, ReadReport *report) {
    size_t offset = merger->merged.scenes.count;
    int64_t first_slot = merger->slots;
    for (size_t i = 0; i < report->count; i++) {
        SceneRecord *scene = &report->scenes[i];
        scene->start += report->run.started_at - merger->merged.run.started_at;
        scene->slot = first_slot + (scene->slot > 0 && scene->slot < INT32_MAX ? scene->slot : 0);
        if (scene->slot >= merger->slots)
            merger->slots = scene->slot + 1;
        if (scene->needs)
            scene->needs = move_needs(merger->arena, scene->needs, i, offset);
        scene->scenario_key = common_key(merger, scene);
        VEC_PUSH(merger->merged.scenes, scene);
    }
}

static void judge(RunRecord *run, const ReadReport *reports, size_t count, bool allows_empty) {
    run->status = "empty";
    run->exit_code = allows_empty ? EXIT_PASSED : EXIT_EMPTY;
    for (size_t i = 0; i < count && run->exit_code != EXIT_FAILED; i++) {
        if (text_equal(reports[i].run.status, "empty"))
            continue;
        bool has_passed = text_equal(reports[i].run.status, "passed");
        run->status = has_passed ? "passed" : "failed";
        run->exit_code = has_passed ? EXIT_PASSED : EXIT_FAILED;
    }
    for (size_t i = 0; i < count; i++)
        if (text_equal(reports[i].run.status, "interrupted"))
            run->status = "interrupted";
}

/* Changes the reports' records, and borrows them. There is at least one report. */
static Merged merge_records(Arena *arena, ReadReport *reports, size_t count, bool allows_empty) {
    Merger merger = {.arena = arena, .merged.run = reports[0].run};
    RunRecord *run = &merger.merged.run;
    run->id = 0;
    run->shard = NULL;
    Micros end = 0;
    Coverage coverage = {.arena = arena};
    for (size_t i = 0; i < count; i++) {
        const RunRecord *part = &reports[i].run;
        if (part->started_at < run->started_at)
            run->started_at = part->started_at;
        if (part->started_at + part->duration > end)
            end = part->started_at + part->duration;
        if (!text_equal(part->seed, run->seed))
            run->seed = NULL;
        coverage_join(&coverage, part->coverage);
    }
    run->coverage = coverage_finish(&coverage);
    run->duration = end - run->started_at;
    judge(run, reports, count, allows_empty);
    for (size_t i = 0; i < count; i++)
        add_scenes(&merger, &reports[i]);
    map_free(&merger.keys);
    return merger.merged;
}

/* All zeroes if the report is not a shard's. */
static Shard shard_of(const ReadReport *report) {
    Shard shard = {0};
    const RunRecord *run = &report->run;
    return run->shard && run->plan_digest && shard_parse(run->shard, &shard) ? shard : (Shard){0};
}

static bool read_shard(Invocation *invocation, const char *path, ReadReport *report) {
    Buffer error = {0};
    if (!json_report_read(&invocation->arena, path, report, &error))
        return command_fail(invocation, "%s", buffer_finish(&error, &invocation->arena));
    return shard_of(report).count ||
           command_fail(invocation, "%s is not the report of a run with --shard", path);
}

static bool is_same_plan(const ReadReport *left, const ReadReport *right) {
    return text_equal(left->run.plan_digest, right->run.plan_digest) &&
           shard_of(left).count == shard_of(right).count;
}

/* One of the plan that most reports have, if there is such a plan (Boyer and Moore's vote). */
static const ReadReport *find_typical(const ReadReport *reports, size_t count) {
    const ReadReport *typical = reports;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++) {
        typical = lead ? typical : &reports[i];
        lead = is_same_plan(typical, &reports[i]) ? lead + 1 : lead - 1;
    }
    return typical;
}

static bool check_one_plan(Invocation *invocation, const ReadReport *reports, size_t count) {
    const ReadReport *typical = find_typical(reports, count);
    bool is_one = true;
    for (size_t i = 0; i < count; i++)
        if (!is_same_plan(typical, &reports[i]))
            is_one = command_fail(invocation,
                                  "%s (shard %s) is from another plan than %s (shard %s): all "
                                  "shards need the same files, filters, --timings and count",
                                  reports[i].path, reports[i].run.shard, typical->path,
                                  typical->run.shard);
    return is_one;
}

static int by_shard(const void *left, const void *right) {
    return shard_of(left).index - shard_of(right).index;
}

static bool check_no_gap(Invocation *invocation, int32_t before, int32_t last, int32_t total) {
    if (last <= before)
        return true;
    if (last == before + 1)
        return command_fail(invocation, "shard %d/%d is missing", last, total);
    return command_fail(invocation, "shards %d/%d to %d/%d are missing", before + 1, total, last,
                        total);
}

/* The reports are in the order of their shards. */
static bool check_each_once(Invocation *invocation, const ReadReport *reports, size_t count) {
    int32_t total = shard_of(reports).count;
    int32_t before = 0;
    bool is_whole = true;
    for (size_t i = 0; i < count; i++) {
        int32_t index = shard_of(&reports[i]).index;
        if (index == before)
            is_whole = command_fail(invocation, "shard %d/%d is given twice: %s and %s", index,
                                    total, reports[i - 1].path, reports[i].path);
        is_whole &= check_no_gap(invocation, before, index - 1, total);
        before = index;
    }
    return check_no_gap(invocation, before, total, total) && is_whole;
}

static bool read_shards(Invocation *invocation, ReadReport *reports, size_t count) {
    if (!count)
        return command_fail(invocation, "merge needs the JSON report of each shard");
    bool are_read = true;
    for (size_t i = 0; i < count; i++)
        are_read &= read_shard(invocation, invocation->arguments.paths.items[i], &reports[i]);
    if (!are_read || !check_one_plan(invocation, reports, count))
        return false;
    qsort(reports, count, sizeof *reports, by_shard);
    return check_each_once(invocation, reports, count);
}

static void write_shard(Terminal *out, const ReadReport *report) {
    size_t tests = 0;
    for (size_t i = 0; i < report->count; i++)
        tests += role_is_test(report->scenes[i].role);
    terminal_print(out, STYLE_PLAIN, "shard %s: ", report->run.shard);
    terminal_print(out, report->run.exit_code ? STYLE_RED : STYLE_GREEN, "%s", report->run.status);
    terminal_print(out, STYLE_PLAIN, ", %zu test%s in %s", tests, tests == 1 ? "" : "s",
                   duration_text(report->run.duration).text);
    terminal_end_line(out);
}

static int merge(Invocation *invocation) {
    size_t count = invocation->arguments.paths.count;
    ReadReport *reports = ARENA_ARRAY(&invocation->arena, ReadReport, count);
    ReportFiles files = {.out = &invocation->out, .err = &invocation->err};
    int status = EXIT_USAGE;
    if (read_shards(invocation, reports, count) && report_options_read_files(invocation, &files)) {
        Terminal *out = files.takes_stdout ? &invocation->err : &invocation->out;
        Merged merged = merge_records(&invocation->arena, reports, count,
                                      command_has(invocation, "--allow-empty"));
        for (size_t i = 0; i < count; i++)
            write_shard(out, &reports[i]);
        command_replay(invocation, out, VERBOSITY_QUIET, &merged.run, merged.scenes.items,
                       merged.scenes.count);
        report_files_write(&files, &merged.run, merged.scenes.items, merged.scenes.count);
        status = files.failed ? EXIT_FAILED : (int)merged.run.exit_code;
        VEC_FREE(merged.scenes);
    }
    report_files_free(&files);
    return status;
}

const Command merge_command = {
    .name = "merge",
    .operands = "REPORT...",
    .summary = "Join the JSON reports of a run's shards",
    .details = "Exit status: 0 nothing failed, 1 a shard failed or was interrupted, or a report\n"
               "could not be written, 2 bad usage, or a shard is missing, doubled or from\n"
               "another plan, 3 no shard ran a test.\n",
    .examples = "  insdog merge shard-*.json\n"
                "  insdog merge shard-*.json --report junit=junit.xml --report json=timings.json\n",
    .groups = (const OptionGroup *const[]){&merge_options, &general_options, NULL},
    .tolerates_lost_output = true,
    .run = merge,
};
