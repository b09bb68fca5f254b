#include "cli/shard/auto.h"

#include <inttypes.h>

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

static bool read_number(Invocation *call, const char *name, int64_t *number) {
    const char *text = getenv(name);
    if (!text || !*text)
        return command_fail(call, "--shard auto: %s is not set", name);
    return (value_to_integer(value_text(&call->arena, text), number) && *number >= 0 &&
            *number <= INT32_MAX) ||
           command_fail(call, "--shard auto: %s is '%s', not a whole number from 0", name, text);
}

/* Turns a task's id into its place from 0. Only evenly spaced ids tell that. */
static bool place_in_array(Invocation *call, int64_t count, int64_t *index) {
    int64_t least = 0;
    int64_t step = 1;
    if (!read_number(call, "SLURM_ARRAY_TASK_MIN", &least) ||
        (is_set("SLURM_ARRAY_TASK_STEP") && !read_number(call, "SLURM_ARRAY_TASK_STEP", &step)))
        return false;
    int64_t most = least + (count - 1) * step;
    if (is_set("SLURM_ARRAY_TASK_MAX") && !read_number(call, "SLURM_ARRAY_TASK_MAX", &most))
        return false;
    if (!step || (most - least) / step != count - 1 || (*index - least) % step)
        return command_fail(call,
                            "--shard auto: the Slurm array is not %" PRId64 " tasks from %" PRId64
                            " in steps of %" PRId64 "; use a range such as --array=1-8, or "
                            "--shard I/N",
                            count, least, step);
    *index = (*index - least) / step;
    return true;
}

static bool read_scheduler(Invocation *call, const Scheduler *scheduler, Shard *shard) {
    int64_t index = 0;
    int64_t count = 0;
    if (!read_number(call, scheduler->index, &index) ||
        !read_number(call, scheduler->count, &count) ||
        (scheduler->is_slurm && !place_in_array(call, count, &index)))
        return false;
    index -= scheduler->first;
    if (index < 0 || index >= count)
        return command_fail(call, "--shard auto: %s=%s is not one of the %s=%" PRId64 " jobs",
                            scheduler->index, getenv(scheduler->index), scheduler->count, count);
    shard->index = (int32_t)index + 1;
    shard->count = (int32_t)count;
    return true;
}

bool shard_detect(Invocation *call, Shard *shard) {
    const char *source = NULL;
    for (size_t i = 0; i < COUNT_OF(schedulers); i++) {
        Shard told = {0};
        if (!is_set(schedulers[i].index))
            continue;
        if (!read_scheduler(call, &schedulers[i], &told))
            return false;
        if (source && (told.index != shard->index || told.count != shard->count))
            return command_fail(call,
                                "--shard auto: %s makes this shard %d/%d, but %s makes it %d/%d; "
                                "choose with --shard I/N",
                                source, shard->index, shard->count, schedulers[i].index, told.index,
                                told.count);
        source = schedulers[i].index;
        *shard = told;
    }
    return source || command_fail(call, "--shard auto: none of SLURM_ARRAY_TASK_ID, CI_NODE_INDEX, "
                                        "BUILDKITE_PARALLEL_JOB and CIRCLE_NODE_INDEX is set; "
                                        "use --shard I/N");
}
