#include "run/schedule/slots.h"

#include "run/records/progress.h"
#include "run/schedule/job.h"
#include "run/schedule/schedule.h"
#include "run/schedule/session.h"
#include "store/history.h"

typedef struct Slots {
    Task *tasks;
    size_t count;
    size_t busy;
    Schedule *schedule;
} Slots;

/* The caller frees `durations`. */
static Estimate estimate_make(const Plan *plan, Store *store) {
    Micros *durations = xcalloc(plan->nodes.count, sizeof(Micros));
    /* Enough rows for a few runs of this plan, and for runs of other plans in between. */
    PastDurations past = history_durations(store, 5000 + 3 * (int64_t)plan->nodes.count);
    Micros known_time = 0;
    int64_t known = 0;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || node->skip)
            continue;
        const char *key = plan->settings.items[node->setting].scenario->library->key;
        durations[i] = past_duration(&past, key, plan_scene(plan, node)->name);
        known_time += durations[i] < 0 ? 0 : durations[i];
        known += durations[i] >= 0;
    }
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (durations[i] < 0)
            durations[i] = known ? known_time / known : MILLISECOND;
    past_durations_free(&past);
    return (Estimate){durations, known > 0};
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
    run->progress = tracks_progress ? progress_new(run, slots.count, estimate) : NULL;
    for (fill(&slots); slots.busy; fill(&slots)) {
        session_wait(run);
        for (size_t i = 0; i < slots.count; i++)
            if (slots.tasks[i].top)
                advance(&slots, &slots.tasks[i]);
    }
    progress_free(run->progress);
    run->progress = NULL;
    free(estimate.durations);
    schedule_free(slots.schedule);
    free(slots.tasks);
}
