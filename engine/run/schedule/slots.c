#include "run/schedule/slots.h"

#include "run/records/progress.h"
#include "run/schedule/estimate.h"
#include "run/schedule/job.h"
#include "run/schedule/schedule.h"
#include "run/schedule/session.h"

#include <sys/resource.h>

/* A running step holds up to five descriptors; the store, the loop and a spawn need the rest. */
enum { DESCRIPTORS_PER_SLOT = 5, DESCRIPTORS_PER_WORKER = 2, DESCRIPTORS_BESIDES = 32 };

typedef struct Slots {
    Task *tasks;
    size_t count;
    size_t busy;
    Schedule *schedule;
} Slots;

int32_t run_possible_jobs(size_t plugins) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > INT32_MAX)
        return INT32_MAX;
    int32_t possible = ((int32_t)limit.rlim_cur - DESCRIPTORS_BESIDES) /
                       (DESCRIPTORS_PER_SLOT + DESCRIPTORS_PER_WORKER * ((int32_t)plugins + 1));
    return possible > 1 ? possible : 1;
}

static size_t count_jobs(const Run *run) {
    return run->options->jobs > 1 ? (size_t)run->options->jobs : 1;
}

static size_t count_slots(const Run *run) {
    size_t wanted = count_jobs(run);
    return wanted < run->plan->nodes.count ? wanted : run->plan->nodes.count;
}

static void advance(Slots *slots, Task *task) {
    if (!task_advance(task))
        return;
    schedule_finish(slots->schedule, task->job);
    slots->busy--;
}

/* A task that waits is not touched again: it has told the loop what it waits for. */
static void fill(Slots *slots) {
    for (Task *task = slots->tasks; slots->busy < slots->count;) {
        while (task->top)
            task++;
        task->job = schedule_take(slots->schedule);
        if (task->job == NO_NODE)
            return;
        slots->busy++;
        job_start(task);
        advance(slots, task);
    }
}

void slots_run_jobs(Run *run) {
    Slots slots = {.count = count_slots(run)};
    slots.tasks = xcalloc(slots.count, sizeof(Task));
    for (size_t i = 0; i < slots.count; i++)
        slots.tasks[i] = (Task){.run = run, .slot = (int)i};
    bool weighs = slots.count > 1 && !run->options->keeps_order;
    bool tracks_progress = progress_is_wanted(run);
    Estimate estimate =
        weighs || tracks_progress ? estimate_make(run->plan, run->store) : (Estimate){0};
    slots.schedule = schedule_new(run->plan, count_jobs(run), weighs ? estimate.durations : NULL);
    if (!run->options->keeps_order)
        schedule_follow_costs(slots.schedule);
    run->progress_tracker = tracks_progress ? progress_new(run, slots.count, estimate) : NULL;
    for (fill(&slots); slots.busy; fill(&slots)) {
        session_wait(run);
        for (size_t i = 0; i < slots.count; i++)
            if (slots.tasks[i].top)
                advance(&slots, &slots.tasks[i]);
    }
    progress_free(run->progress_tracker);
    run->progress_tracker = NULL;
    free(estimate.durations);
    schedule_free(slots.schedule);
    free(slots.tasks);
}
