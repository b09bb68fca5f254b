#include "run/schedule.h"

#include "plan/groups.h"

typedef struct Wait {
    int32_t awaited, waiter; /* jobs */
} Wait;

struct Schedule {
    int32_t *blockers; /* by job: its edges to jobs that have not finished */
    VEC(Wait) waits;
    Groups waits_for; /* by job: indices of the waits for it */
    IndexVec ready;   /* a binary heap, the most urgent first */
};

static bool is_more_urgent(int32_t job, int32_t other) {
    return job < other;
}

static void make_ready(Schedule *schedule, int32_t job) {
    VEC_PUSH(schedule->ready, job);
    int32_t *heap = schedule->ready.items;
    size_t at = schedule->ready.count - 1;
    for (; at && is_more_urgent(job, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = job;
}

int32_t schedule_take(Schedule *schedule) {
    if (!schedule->ready.count)
        return NO_NODE;
    int32_t *heap = schedule->ready.items;
    int32_t first = heap[0];
    int32_t moved = VEC_POP(schedule->ready);
    size_t at = 0;
    for (size_t child = 1; child < schedule->ready.count; at = child, child = 2 * child + 1) {
        child += child + 1 < schedule->ready.count && is_more_urgent(heap[child + 1], heap[child]);
        if (!is_more_urgent(heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return first;
}

Schedule *schedule_new(const Plan *plan) {
    Schedule *schedule = xcalloc(1, sizeof *schedule);
    size_t count = plan->nodes.count;
    schedule->blockers = xcalloc(count, sizeof(int32_t));
    int32_t *job_of = indices_new(count);
    for (int32_t i = 0; (size_t)i < count; i++) {
        const Node *node = &plan->nodes.items[i];
        job_of[i] = node->starts_job || !i ? i : job_of[i - 1];
        for (uint32_t edge = 0; edge < node->edge_count; edge++) {
            Wait wait = {job_of[plan->edges.items[node->first_edge + edge].node], job_of[i]};
            if (wait.awaited != wait.waiter) {
                VEC_PUSH(schedule->waits, wait);
                schedule->blockers[wait.waiter]++;
            }
        }
    }
    free(job_of);
    schedule->waits_for = GROUP_BY(schedule->waits, awaited, count);
    for (int32_t i = 0; (size_t)i < count; i++)
        if (plan->nodes.items[i].starts_job && !schedule->blockers[i])
            make_ready(schedule, i);
    return schedule;
}

void schedule_free(Schedule *schedule) {
    free(schedule->blockers);
    VEC_FREE(schedule->waits);
    groups_free(&schedule->waits_for);
    VEC_FREE(schedule->ready);
    free(schedule);
}

void schedule_finish(Schedule *schedule, int32_t job) {
    FOR_GROUP (at, schedule->waits_for, job) {
        int32_t waiter = schedule->waits.items[schedule->waits_for.items[at]].waiter;
        if (--schedule->blockers[waiter] == 0)
            make_ready(schedule, waiter);
    }
}
