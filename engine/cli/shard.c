#include "cli/shard.h"

#include "base/text.h"
#include "cli/storage.h"
#include "report/files/json_reader.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

const OptionGroup shard_options = {
    "Across machines",
    (const Option[]){
        {"--shard", .value = "I/N", .help = "take part I of N; auto asks Slurm or the CI service"},
        {"--timings", .value = "FILE", .help = "balance the shards by this JSON report"},
        {0},
    },
};

/* --shard auto: which job of how many this is, as schedulers tell it. */

typedef struct Scheduler {
    const char *index, *count; /* names of variables */
    int64_t first;             /* the first job's index */
    bool is_slurm;
} Scheduler;

static const Scheduler schedulers[] = {
    {"SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT", .is_slurm = true},
    {"CI_NODE_INDEX", "CI_NODE_TOTAL", .first = 1},
    {"BUILDKITE_PARALLEL_JOB", "BUILDKITE_PARALLEL_JOB_COUNT", .first = 0},
    {"CIRCLE_NODE_INDEX", "CIRCLE_NODE_TOTAL", .first = 0},
};

static bool is_set(const char *name) {
    const char *text = getenv(name);
    return text && *text;
}

static bool read_number(Invocation *invocation, const char *name, int64_t *number) {
    const char *text = getenv(name);
    if (!text || !*text)
        return command_fail(invocation, "--shard auto: %s is not set", name);
    return (value_to_integer(value_text(&invocation->arena, text), number) && *number >= 0 &&
            *number <= INT32_MAX) ||
           command_fail(invocation, "--shard auto: %s is '%s', not a whole number from 0", name,
                        text);
}

/* Turns a task's id into its place from 0. Only evenly spaced ids tell that. */
static bool place_in_array(Invocation *invocation, int64_t count, int64_t *index) {
    int64_t least = 0;
    int64_t step = 1;
    if (!read_number(invocation, "SLURM_ARRAY_TASK_MIN", &least) ||
        (is_set("SLURM_ARRAY_TASK_STEP") &&
         !read_number(invocation, "SLURM_ARRAY_TASK_STEP", &step)))
        return false;
    int64_t most = least + (count - 1) * step;
    if (is_set("SLURM_ARRAY_TASK_MAX") && !read_number(invocation, "SLURM_ARRAY_TASK_MAX", &most))
        return false;
    if (!step || (most - least) / step != count - 1 || (*index - least) % step)
        return command_fail(invocation,
                            "--shard auto: the Slurm array is not %" PRId64 " tasks from %" PRId64
                            " in steps of %" PRId64 "; use a range such as --array=1-8, or "
                            "--shard I/N",
                            count, least, step);
    *index = (*index - least) / step;
    return true;
}

static bool read_scheduler(Invocation *invocation, const Scheduler *scheduler, Shard *shard) {
    int64_t index = 0;
    int64_t count = 0;
    if (!read_number(invocation, scheduler->index, &index) ||
        !read_number(invocation, scheduler->count, &count) ||
        (scheduler->is_slurm && !place_in_array(invocation, count, &index)))
        return false;
    index -= scheduler->first;
    if (index < 0 || index >= count)
        return command_fail(invocation, "--shard auto: %s=%s is not one of the %s=%" PRId64 " jobs",
                            scheduler->index, getenv(scheduler->index), scheduler->count, count);
    shard->index = (int32_t)index + 1;
    shard->count = (int32_t)count;
    return true;
}

/* Reads a scheduler's variables. False after reporting an error. */
static bool shard_detect(Invocation *invocation, Shard *shard) {
    const char *source = NULL;
    for (size_t i = 0; i < COUNT_OF(schedulers); i++) {
        Shard told = {0};
        if (!is_set(schedulers[i].index))
            continue;
        if (!read_scheduler(invocation, &schedulers[i], &told))
            return false;
        if (source && (told.index != shard->index || told.count != shard->count))
            return command_fail(invocation,
                                "--shard auto: %s makes this shard %d/%d, but %s makes it %d/%d; "
                                "choose with --shard I/N",
                                source, shard->index, shard->count, schedulers[i].index, told.index,
                                told.count);
        source = schedulers[i].index;
        *shard = told;
    }
    return source ||
           command_fail(invocation, "--shard auto: none of SLURM_ARRAY_TASK_ID, CI_NODE_INDEX, "
                                    "BUILDKITE_PARALLEL_JOB and CIRCLE_NODE_INDEX is set; "
                                    "use --shard I/N");
}

typedef struct Timing {
    uint64_t total; /* with its `when` scenes and each-hooks */
    uint64_t runs;
} Timing;

static const char *key_of(Timings *timings, const char *scenario, const char *test) {
    timings->key.length = 0;
    buffer_format(&timings->key, "%zu:%s%s", strlen(scenario), scenario, test);
    return timings->key.data;
}

static Micros duration_of(void *context, const Scenario *scenario, const Scene *scene) {
    Timings *timings = context;
    const Timing *timing = map_get(&timings->by_test, key_of(timings, scenario->name, scene->name));
    return timing && timing->runs ? (Micros)(timing->total / timing->runs) : -1;
}

static void add_result(Arena *arena, Timings *timings, const SceneRecord *result) {
    bool is_test = result->role == ROLE_TEST;
    bool is_in_unit = result->serves && (result->role == ROLE_WHEN || result->role == ROLE_HOOK);
    bool has_run = result->status == STATUS_PASSED || result->status == STATUS_FAILED;
    if (!has_run || !(is_test || is_in_unit))
        return;
    const char *key = key_of(timings, result->scenario, is_test ? result->scene : result->serves);
    void **slot = map_slot(&timings->by_test, arena_strdup(arena, key));
    if (!*slot)
        *slot = ARENA_NEW(arena, Timing);
    Timing *timing = *slot;
    timing->total += (uint64_t)result->duration;
    timing->runs += is_test;
}

/* `shard` borrows `timings`. False after reporting an error. */
static bool timings_read(Invocation *invocation, const char *path, Timings *timings, Shard *shard) {
    Arena scratch = {0};
    Buffer error = {0};
    ReadReport report = {0};
    bool is_read =
        json_report_read(&scratch, path, &report, &error) ||
        command_fail(invocation, "--timings: %s", buffer_finish(&error, &invocation->arena));
    for (size_t i = 0; is_read && i < report.count; i++)
        add_result(&invocation->arena, timings, &report.scenes[i]);
    arena_free(&scratch);
    shard->duration_of = duration_of;
    shard->context = timings;
    return is_read;
}

void timings_free(Timings *timings) {
    map_free(&timings->by_test);
    buffer_free(&timings->key);
}

/* Reads a number from 1 that `end` follows, and moves past both. */
static bool read_part(const char **text, char end, int32_t *number) {
    char *rest = NULL;
    long long value = strtoll(*text, &rest, 10);
    if (!isdigit((unsigned char)**text) || *rest != end || value < 1 || value > INT32_MAX)
        return false;
    *number = (int32_t)value;
    *text = rest + 1;
    return true;
}

bool shard_parse(const char *text, Shard *shard) {
    return read_part(&text, '/', &shard->index) && read_part(&text, '\0', &shard->count) &&
           shard->index <= shard->count;
}

/* The count is no part of the name, so a shard still pays its debts after the count has changed.
 * NULL if the store has no place, which a command reports when it needs the store. */
static const char *shard_store_folder(Invocation *invocation, Shard shard) {
    Buffer ignored = {0};
    const char *folder = storage_find_place(invocation, &ignored).folder;
    buffer_free(&ignored);
    return folder ? arena_format(&invocation->arena, "%s/" SHARD_STORE_PREFIX "%d", folder,
                                 shard.index)
                  : NULL;
}

static void imply(Invocation *invocation, const OptionGroup *group, const char *name,
                  const char *value) {
    size_t length = 0;
    const Option *option = option_find((const OptionGroup *const[]){group, NULL}, name, &length);
    VEC_PUSH(invocation->arguments.options, (Given){option, value});
}

static void imply_options(Invocation *invocation, Shard shard) {
    const char *inherited = getenv("INSDOG_STATE_DIR");
    imply(invocation, &setting_options, "--allow-empty", NULL);
    if (command_has(invocation, "--state-dir") || (inherited && *inherited))
        return;
    const char *folder = shard_store_folder(invocation, shard);
    if (folder) {
        imply(invocation, &store_options, "--state-dir", folder);
        invocation->store_is_implied = true;
    }
}

bool shard_read(Invocation *invocation, Shard *shard, Timings *timings) {
    const char *given = command_value(invocation, "--shard");
    const char *report = command_value(invocation, "--timings");
    if (!given)
        return !report ||
               command_fail(invocation, "--timings balances shards, so it needs --shard");
    if (command_has(invocation, "--rerun-failed"))
        return command_fail(invocation,
                            "--rerun-failed cannot go with --shard: each machine's store "
                            "would give another split");
    if (text_equal(given, "auto")) {
        if (!shard_detect(invocation, shard))
            return false;
    } else if (!shard_parse(given, shard)) {
        return command_fail(invocation, "--shard takes I/N with I from 1 to N, or auto, not '%s'",
                            given);
    }
    if (report && !timings_read(invocation, report, timings, shard))
        return false;
    imply_options(invocation, *shard);
    return true;
}

void shard_note_locks(Invocation *invocation, const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || !plan_scene(plan, node)->extras->locks.count)
            continue;
        command_note(invocation,
                     "a resource_lock holds within one machine only, and one "
                     "shard: others may use '%s' at the same time",
                     plan_scene(plan, node)->extras->locks.items[0]->text);
        return;
    }
}
