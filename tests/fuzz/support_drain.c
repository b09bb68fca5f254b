#include "base/text.h"
#include "run/schedule/schedule.h"
#include "suites.h"

enum { MOST_SLOTS = 4 };

typedef enum { WAITING, RUNNING, ENDED } JobState;

static int32_t end_of_job(const Plan *plan, int32_t job) {
    int32_t end = job + 1;
    while ((size_t)end < plan->nodes.count && !plan->nodes.items[end].starts_job)
        end++;
    return end;
}

static bool share_a_lock(const Scene *left, const Scene *right) {
    for (size_t i = 0; i < left->extras->locks.count; i++)
        for (size_t j = 0; j < right->extras->locks.count; j++)
            if (text_equal(left->extras->locks.items[i]->text, right->extras->locks.items[j]->text))
                return true;
    return left->extras->run_serial || right->extras->run_serial;
}

static bool runs_a_scene(const Node *node) {
    return node->kind == NODE_SCENE && !node->skip;
}

/* `progress` has the nodes before it in its own job as ended. */
static void check_may_start(const Plan *plan, const Node *node, const uint8_t *progress) {
    for (uint32_t i = 0; i < node->edge_count; i++)
        INVARIANT(progress[plan_edges(plan, node)[i].node] == ENDED);
    INVARIANT(node->opener == NO_NODE || progress[node->opener] == ENDED);
    for (size_t i = 0; runs_a_scene(node) && i < plan->nodes.count; i++) {
        const Node *other = &plan->nodes.items[i];
        if (progress[i] == RUNNING && runs_a_scene(other))
            INVARIANT(!share_a_lock(plan_scene(plan, node), plan_scene(plan, other)));
    }
}

static void mark_job(const Plan *plan, int32_t job, uint8_t *progress, JobState mark) {
    for (int32_t i = job, end = end_of_job(plan, job); i < end; i++)
        progress[i] = (uint8_t)mark;
}

static void start_job(const Plan *plan, int32_t job, uint8_t *progress) {
    INVARIANT(plan->nodes.items[job].starts_job && progress[job] == WAITING);
    for (int32_t i = job, end = end_of_job(plan, job); i < end; i++) {
        check_may_start(plan, &plan->nodes.items[i], progress);
        progress[i] = ENDED;
    }
    mark_job(plan, job, progress, RUNNING);
}

void drain_check(const Plan *plan, Input *choices) {
    size_t slots = MOST_SLOTS - input_choice(choices, MOST_SLOTS);
    size_t stride = input_choice(choices, 256);
    Micros *durations = xcalloc(plan->nodes.count, sizeof(Micros));
    for (size_t i = 0; i < plan->nodes.count; i++)
        durations[i] = (Micros)(i * stride % 17);
    Schedule *schedule = schedule_new(plan, slots, slots > 1 ? durations : NULL);
    uint8_t *progress = xcalloc(plan->nodes.count, 1);
    int32_t running[MOST_SLOTS];
    size_t busy = 0;
    for (size_t turn = 0;; turn++) {
        int32_t job = busy < slots ? schedule_take(schedule) : NO_NODE;
        if (job != NO_NODE) {
            start_job(plan, job, progress);
            running[busy++] = job;
        } else if (busy) {
            size_t slot = turn * stride % 7 % busy;
            mark_job(plan, running[slot], progress, ENDED);
            schedule_finish(schedule, running[slot]);
            running[slot] = running[--busy];
        } else {
            break;
        }
    }
    for (size_t i = 0; i < plan->nodes.count; i++)
        INVARIANT(progress[i] == ENDED);
    schedule_free(schedule);
    free(progress);
    free(durations);
}
