/* insdog history */
#include "store/history.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/storage.h"
#include "report/files/reporters.h"
#include "store/prune.h"

#include <inttypes.h>
#include <time.h>

enum { DEFAULT_COUNT = 20 };

static const OptionGroup history_options = {
    "History",
    (const Option[]){
        {"--last", "-n", "N", .help = "look at the newest N runs (default: 20)"},
        {"--run", .value = "ID", .help = "show one run's scenes and failures again"},
        {"--keep", .value = "N", .help = "hold only the newest N runs from now on (at first 200)"},
        {0},
    },
};

enum { MOST_SLOWEST = 10 };

static void write_run(Terminal *out, const PastRun *run) {
    const RunRecord *record = &run->record;
    char started[32] = "";
    struct tm parts;
    time_t seconds = (time_t)(record->started_at / SECOND);
    if (!localtime_r(&seconds, &parts) || !strftime(started, sizeof started, "%F %T", &parts))
        started[0] = '\0';
    Style style = text_equal(record->status, "passed") ? STYLE_GREEN : STYLE_YELLOW;
    terminal_print(out, STYLE_PLAIN, "%5" PRId64 "  %-19s  ", record->id, started);
    terminal_print(out, text_equal(record->status, "failed") ? STYLE_RED : style, "%-11s",
                   record->status);
    terminal_print(out, STYLE_PLAIN, "  %8s  %6" PRId64 "  %6" PRId64 "  %7s  ",
                   record->duration ? duration_text(record->duration).text : "-", run->passed,
                   run->failed, run->saved ? duration_text(run->saved).text : "-");
    terminal_print(out, STYLE_DIM, "%s", record->command ? record->command : "");
    terminal_end_line(out);
}

static void write_title(Terminal *out, const char *title) {
    terminal_end_line(out);
    terminal_print(out, STYLE_BOLD, "%s", title);
    terminal_end_line(out);
}

static void write_flaky(Terminal *out, const SceneTrends *trends) {
    size_t written = 0;
    for (size_t i = 0; i < trends->count; i++) {
        const SceneTrend *trend = &trends->items[i];
        if (!trend_is_flaky(trend))
            continue;
        if (written++ == 0)
            write_title(out, "Flaky scenes:");
        terminal_print(out, STYLE_PLAIN, "  %s/%s", trend->scenario, trend->scene);
        terminal_print(out, STYLE_YELLOW, "  %" PRId64 " passed, %" PRId64 " failed", trend->passed,
                       trend->failed);
        if (trend->retried)
            terminal_print(out, STYLE_YELLOW, "; %" PRId64 " passed only on a retry",
                           trend->retried);
        terminal_end_line(out);
    }
}

static void write_slowest(Terminal *out, const SceneTrends *trends) {
    if (trends->count)
        write_title(out, "Slowest scenes, on average:");
    for (size_t i = 0; i < trends->count && i < MOST_SLOWEST; i++) {
        const SceneTrend *trend = &trends->items[i];
        terminal_print(out, STYLE_PLAIN, "  %8s  %s/%s", duration_text(trend->mean).text,
                       trend->scenario, trend->scene);
        terminal_print(out, STYLE_DIM, "  at most %s", duration_text(trend->longest).text);
        terminal_end_line(out);
    }
}

static void history_write_text(Terminal *out, const PastRuns *runs, const SceneTrends *trends) {
    if (runs->count)
        terminal_print(out, STYLE_BOLD, "%5s  %-19s  %-11s  %8s  %6s  %6s  %7s  %s", "Run",
                       "Started", "Status", "Duration", "Passed", "Failed", "Saved", "Command");
    else
        terminal_print(out, STYLE_PLAIN, "No run is recorded.");
    terminal_end_line(out);
    for (size_t i = 0; i < runs->count; i++)
        write_run(out, &runs->items[i]);
    write_flaky(out, trends);
    write_slowest(out, trends);
}

static const Field tally_fields[] = {
    {"passed", FIELD_INTEGER, offsetof(PastRun, passed)},
    {"failed", FIELD_INTEGER, offsetof(PastRun, failed)},
    {"saved_ms", FIELD_MICROS, offsetof(PastRun, saved)},
    {0},
};

static const Field trend_fields[] = {
    {"scenario", FIELD_TEXT, offsetof(SceneTrend, scenario)},
    {"scene", FIELD_TEXT, offsetof(SceneTrend, scene)},
    {"passed", FIELD_INTEGER, offsetof(SceneTrend, passed)},
    {"failed", FIELD_INTEGER, offsetof(SceneTrend, failed)},
    {"retried", FIELD_INTEGER, offsetof(SceneTrend, retried)},
    {"mean_ms", FIELD_MICROS, offsetof(SceneTrend, mean)},
    {"longest_ms", FIELD_MICROS, offsetof(SceneTrend, longest)},
    {0},
};

static void put_fields(Arena *arena, ValueVec *entries, const Field *fields, const void *record) {
    for (; fields->name; fields++)
        value_put(arena, entries, fields->name, field_get(arena, fields, record));
}

static const Value *run_as_json(Arena *arena, const PastRun *run) {
    ValueVec entries = {0};
    put_fields(arena, &entries, run_fields, &run->record);
    put_fields(arena, &entries, tally_fields, run);
    return value_finish(arena, VALUE_MAP, &entries);
}

static const Value *trend_as_json(Arena *arena, const SceneTrend *trend) {
    ValueVec entries = {0};
    put_fields(arena, &entries, trend_fields, trend);
    return value_finish(arena, VALUE_MAP, &entries);
}

static void history_write_json(Invocation *invocation, const PastRuns *runs,
                               const SceneTrends *trends) {
    Arena *arena = &invocation->arena;
    ValueVec listed = {0};
    ValueVec flaky = {0};
    ValueVec slowest = {0};
    ValueVec answer = {0};
    for (size_t i = 0; i < runs->count; i++)
        VEC_PUSH(listed, run_as_json(arena, &runs->items[i]));
    for (size_t i = 0; i < trends->count; i++) {
        if (trend_is_flaky(&trends->items[i]))
            VEC_PUSH(flaky, trend_as_json(arena, &trends->items[i]));
        if (i < MOST_SLOWEST)
            VEC_PUSH(slowest, trend_as_json(arena, &trends->items[i]));
    }
    value_put(arena, &answer, "runs", value_finish(arena, VALUE_LIST, &listed));
    value_put(arena, &answer, "flaky", value_finish(arena, VALUE_LIST, &flaky));
    value_put(arena, &answer, "slowest", value_finish(arena, VALUE_LIST, &slowest));
    command_write_json(invocation, value_finish(arena, VALUE_MAP, &answer));
}

static int set_limit(Invocation *invocation, int32_t runs) {
    Store *store = storage_open(invocation);
    if (!store)
        return EXIT_USAGE;
    prune_set_limit(store, runs);
    int status = storage_close(invocation, store, EXIT_PASSED);
    if (status == EXIT_PASSED)
        command_note(invocation, "the history's size in runs is now %d", runs);
    return status;
}

static int show_run(Invocation *invocation, Store *store, int32_t id) {
    RunRecord run = {0};
    if (!store || !history_find_run(store, &invocation->arena, id, &run)) {
        command_fail(invocation, "run %d is not in the history", id);
        return EXIT_USAGE;
    }
    PastScenes scenes = history_scenes(store, &invocation->arena, id);
    if (command_wants_json(invocation))
        json_report(&invocation->out.pending, &run, scenes.items, scenes.count);
    else
        command_replay(invocation, &invocation->out, command_verbosity(invocation), &run,
                       scenes.items, scenes.count);
    VEC_FREE(scenes);
    return EXIT_PASSED;
}

static int show_runs(Invocation *invocation, Store *store, HistoryWindow window) {
    PastRuns runs = store ? history_runs(store, &invocation->arena, window) : (PastRuns){0};
    SceneTrends trends =
        store ? history_trends(store, &invocation->arena, window) : (SceneTrends){0};
    bool was_read = !store || !store_error(store);
    if (was_read && command_wants_json(invocation))
        history_write_json(invocation, &runs, &trends);
    else if (was_read)
        history_write_text(&invocation->out, &runs, &trends);
    VEC_FREE(runs);
    VEC_FREE(trends);
    return was_read ? EXIT_PASSED : EXIT_USAGE;
}

static int history(Invocation *invocation) {
    int32_t count = DEFAULT_COUNT;
    int32_t id = 0;
    int32_t limit = 0;
    size_t names = invocation->arguments.paths.count;
    if (!command_read_count(invocation, "--last", &count) ||
        !command_read_count(invocation, "--run", &id) ||
        !command_read_count(invocation, "--keep", &limit))
        return EXIT_USAGE;
    if (names + (id > 0) + (limit > 0) > 1) {
        command_fail(invocation, "history takes only one of a NAME, --run and --keep");
        return EXIT_USAGE;
    }
    int status = limit ? set_limit(invocation, limit) : EXIT_PASSED;
    Store *store = NULL;
    if (status != EXIT_PASSED || !storage_open_existing(invocation, &store))
        return EXIT_USAGE;
    HistoryWindow window = {count, names ? invocation->arguments.paths.items[0] : NULL};
    status = id ? show_run(invocation, store, id) : show_runs(invocation, store, window);
    return storage_close(invocation, store, status);
}

const Command history_command = {
    .name = "history",
    .operands = "[NAME]",
    .summary = "Show recent runs, and their flaky and slowest scenes",
    .details = "NAME narrows it to a scenario, a scene, or scenario/scene. A scene is flaky if it\n"
               "passed only on a retry, or both passed and failed in these runs.\n",
    .examples = "  insdog history\n"
                "  insdog history orders -n 50 --format json\n"
                "  insdog history --run 12 -v\n"
                "  insdog history --keep 1000\n",
    .groups = (const OptionGroup *const[]){&history_options, &format_options, &verbosity_options,
                                           &store_options, &general_options, NULL},
    .run = history,
};
