#include "run/schedule/schedule.h"

#include "plan/exclusion.h"

#include <assert.h>
#include <math.h>

/* A job is named by the index of its first node, and goes through these states in turn. A queued
 * job is in exactly one Queue. */
typedef enum { JOB_BLOCKED, JOB_QUEUED, JOB_RUNNING, JOB_FINISHED } JobState;

/* An edge between two jobs: `waiter` cannot start until `awaited` has finished. */
typedef struct Wait {
    int32_t awaited, waiter;
} Wait;

/* Jobs in a binary heap, the most urgent first. */
typedef IndexVec Queue;

/* One `resource_lock` name. */
typedef struct Gate {
    bool is_held;
    Queue parked; /* jobs that were ready but for this lock */
} Gate;

struct Schedule {
    const Plan *plan;
    size_t slots;
    int32_t *blockers; /* by job: its edges to jobs that have not finished */
    JobState *states;  /* by job */
    size_t unfinished;
    VEC(Wait) waits;
    Groups waits_for; /* by job: the indices in `waits` at which the job is awaited */
    Micros *urgency;  /* by job; NULL if the plan's order decides */
    double *costs;    /* by job; NULL if no scene has a cost */
    Queue ready;      /* jobs with no blockers, other than openers */
    Queue openers;    /* ready jobs that begin a scenario */
    Queue serial;     /* `run_serial` jobs that wait for all slots to be free */
    size_t running, open_scenarios;
    size_t taken_slots;    /* by the running jobs */
    bool runs_serial;      /* a `run_serial` job is running, so no other may start */
    Exclusions exclusions; /* empty with one slot, where nothing can overlap */
    Gate *gates;           /* by lock */
};

static bool is_more_urgent(const Schedule *schedule, int32_t job, int32_t other) {
    if (schedule->costs && islessgreater(schedule->costs[job], schedule->costs[other]))
        return schedule->costs[job] > schedule->costs[other];
    if (schedule->urgency && schedule->urgency[job] != schedule->urgency[other])
        return schedule->urgency[job] > schedule->urgency[other];
    return job < other;
}

static void enqueue(const Schedule *schedule, Queue *queue, int32_t job) {
    assert(schedule->states[job] == JOB_QUEUED);
    VEC_PUSH(*queue, job);
    int32_t *heap = queue->items;
    size_t at = queue->count - 1;
    for (; at && is_more_urgent(schedule, job, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = job;
}

static int32_t dequeue(const Schedule *schedule, Queue *queue) {
    assert(queue->count > 0);
    int32_t *heap = queue->items;
    int32_t first = heap[0];
    int32_t moved = VEC_POP(*queue);
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * child + 1) {
        child += child + 1 < queue->count && is_more_urgent(schedule, heap[child + 1], heap[child]);
        if (!is_more_urgent(schedule, heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return first;
}

static NodeKind kind_of(const Schedule *schedule, int32_t job) {
    return schedule->plan->nodes.items[job].kind;
}

static void make_ready(Schedule *schedule, int32_t job) {
    enqueue(schedule, kind_of(schedule, job) == NODE_BEGIN ? &schedule->openers : &schedule->ready,
            job);
}

static void unblock(Schedule *schedule, int32_t job) {
    assert(schedule->states[job] == JOB_BLOCKED && schedule->blockers[job] == 0);
    schedule->states[job] = JOB_QUEUED;
    make_ready(schedule, job);
}

/* Wakes only the most urgent parked job. Waking all would make each release of a lock cost as much
 * as there are jobs behind the lock. */
static void wake_next(Schedule *schedule, Queue *parked) {
    if (parked->count)
        make_ready(schedule, dequeue(schedule, parked));
}

/* Wakes one job behind each of this job's locks that is free. */
static void wake_behind_free_locks(Schedule *schedule, int32_t job) {
    FOR_GROUP (at, schedule->exclusions.locks, job) {
        Gate *gate = &schedule->gates[schedule->exclusions.locks.items[at]];
        if (!gate->is_held)
            wake_next(schedule, &gate->parked);
    }
}

/* For assertions: whether all of the job's locks are held, or all are free. */
__attribute__((unused)) static bool locks_are(const Schedule *schedule, int32_t job, bool is_held) {
    FOR_GROUP (at, schedule->exclusions.locks, job) {
        if (schedule->gates[schedule->exclusions.locks.items[at]].is_held != is_held)
            return false;
    }
    return true;
}

static void hold_locks(Schedule *schedule, int32_t job, bool is_held) {
    assert(locks_are(schedule, job, !is_held));
    FOR_GROUP (at, schedule->exclusions.locks, job) {
        schedule->gates[schedule->exclusions.locks.items[at]].is_held = is_held;
    }
    schedule->runs_serial = is_held && schedule->exclusions.is_serial[job];
}

/* The queue in which the job must wait for running jobs to end, or NULL if the job may start. */
static Queue *find_obstacle(Schedule *schedule, int32_t job) {
    FOR_GROUP (at, schedule->exclusions.locks, job) {
        Gate *gate = &schedule->gates[schedule->exclusions.locks.items[at]];
        if (gate->is_held)
            return &gate->parked;
    }
    return schedule->exclusions.is_serial[job] && schedule->running ? &schedule->serial : NULL;
}

/* The queue to take the next job from. An open scenario holds servers and databases. So once as
 * many scenarios are open as there are slots, another begins only if no other job is ready. */
static Queue *next_queue(Schedule *schedule) {
    if (!schedule->ready.count || !schedule->openers.count)
        return schedule->ready.count ? &schedule->ready : &schedule->openers;
    bool opens = schedule->open_scenarios < schedule->slots &&
                 is_more_urgent(schedule, *schedule->openers.items, *schedule->ready.items);
    return opens ? &schedule->openers : &schedule->ready;
}

static size_t slots_of(const Schedule *schedule, int32_t job) {
    size_t wanted = schedule->exclusions.slots ? (size_t)schedule->exclusions.slots[job] : 0;
    return !wanted ? 1 : wanted < schedule->slots ? wanted : schedule->slots;
}

int32_t schedule_take(Schedule *schedule) {
    assert(schedule->running < schedule->slots);
    while (!schedule->runs_serial && next_queue(schedule)->count) {
        int32_t job = dequeue(schedule, next_queue(schedule));
        Queue *obstacle = schedule->gates ? find_obstacle(schedule, job) : NULL;
        if (obstacle) {
            enqueue(schedule, obstacle, job);
            /* The job may have been woken for another lock, whose next waiter now has its turn. */
            wake_behind_free_locks(schedule, job);
            continue;
        }
        /* No less urgent job takes the free slots, or a stream of small jobs could starve this one.
         */
        if (schedule->taken_slots + slots_of(schedule, job) > schedule->slots) {
            make_ready(schedule, job);
            break;
        }
        schedule->taken_slots += slots_of(schedule, job);
        if (schedule->gates)
            hold_locks(schedule, job, true);
        assert(schedule->states[job] == JOB_QUEUED && schedule->blockers[job] == 0);
        assert(!schedule->runs_serial || schedule->running == 0);
        schedule->states[job] = JOB_RUNNING;
        schedule->running++;
        schedule->open_scenarios += kind_of(schedule, job) == NODE_BEGIN;
        return job;
    }
    /* With nothing running, nothing could wake a job that is left: the run would end without it. */
    assert(schedule->running > 0 || schedule->unfinished == 0);
    return NO_NODE;
}

void schedule_finish(Schedule *schedule, int32_t job) {
    assert(schedule->states[job] == JOB_RUNNING);
    assert(kind_of(schedule, job) != NODE_END || schedule->open_scenarios > 0);
    schedule->states[job] = JOB_FINISHED;
    schedule->unfinished--;
    schedule->running--;
    schedule->taken_slots -= slots_of(schedule, job);
    schedule->open_scenarios -= kind_of(schedule, job) == NODE_END;
    if (schedule->gates) {
        hold_locks(schedule, job, false);
        wake_behind_free_locks(schedule, job);
    }
    if (!schedule->running)
        wake_next(schedule, &schedule->serial);
    FOR_GROUP (at, schedule->waits_for, job) {
        int32_t waiter = schedule->waits.items[schedule->waits_for.items[at]].waiter;
        assert(schedule->blockers[waiter] > 0);
        if (--schedule->blockers[waiter] == 0)
            unblock(schedule, waiter);
    }
}

/* Turns the edges between nodes into waits between jobs. */
static void find_waits(Schedule *schedule) {
    const Plan *plan = schedule->plan;
    int32_t *job_of = indices_new(plan->nodes.count);
    for (int32_t i = 0; (size_t)i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        job_of[i] = node->starts_job || !i ? i : job_of[i - 1];
        for (uint32_t edge = 0; edge < node->edge_count; edge++) {
            Wait wait = {job_of[plan->edges.items[node->first_edge + edge].node], job_of[i]};
            /* Edges point backwards, so jobs cannot wait for each other in a circle. */
            assert(wait.awaited >= 0 && wait.awaited <= wait.waiter);
            if (wait.awaited != wait.waiter) {
                VEC_PUSH(schedule->waits, wait);
                schedule->blockers[wait.waiter]++;
            }
        }
    }
    free(job_of);
    schedule->waits_for = GROUP_BY(schedule->waits, awaited, plan->nodes.count);
}

static bool is_clean_up(const Node *node) {
    return node->stage == STAGE_AFTER_ALL || node->kind == NODE_CLOSE || node->role == ROLE_CLEANUP;
}

/* A job's urgency is its own duration plus that of the longest chain of jobs that wait for the job.
 * Clean-up is more urgent than any chain, so that nothing stays up for longer than it is needed. */
static void weigh_chains(Schedule *schedule, const Micros *durations) {
    const Node *nodes = schedule->plan->nodes.items;
    size_t count = schedule->plan->nodes.count;
    Micros *urgency = schedule->urgency = xcalloc(count, sizeof(Micros));
    Micros own = 0;
    for (size_t i = count; i-- > 0;) {
        own += durations[i];
        if (!nodes[i].starts_job)
            continue;
        FOR_GROUP (at, schedule->waits_for, i) {
            Micros after = urgency[schedule->waits.items[schedule->waits_for.items[at]].waiter];
            urgency[i] = after > urgency[i] ? after : urgency[i];
        }
        urgency[i] += own;
        own = 0;
    }
    for (size_t i = 0; i < count; i++)
        if (is_clean_up(&nodes[i]))
            urgency[i] = INT64_MAX;
}

static void sort_again(Schedule *schedule, Queue *queue) {
    Queue old = *queue;
    *queue = (Queue){0};
    for (size_t i = 0; i < old.count; i++)
        enqueue(schedule, queue, old.items[i]);
    VEC_FREE(old);
}

/* A job is as costly as any that waits for it, since the costly job cannot start sooner. */
/* By a job's first node: the sum over its scenes. NULL if no scene has a cost. */
static double *job_costs(const Plan *plan) {
    double *costs = NULL;
    for (size_t i = 0, job = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        job = node->starts_job ? i : job;
        double cost = node->kind == NODE_SCENE ? plan_scene(plan, node)->extras->cost : 0;
        if (fpclassify(cost) == FP_ZERO)
            continue;
        costs = costs ? costs : xcalloc(plan->nodes.count, sizeof(double));
        costs[job] += cost;
    }
    return costs;
}

void schedule_follow_costs(Schedule *schedule) {
    const Plan *plan = schedule->plan;
    double *costs = schedule->costs = job_costs(plan);
    if (!costs)
        return;
    for (size_t i = plan->nodes.count; i-- > 0;) {
        FOR_GROUP (at, schedule->waits_for, i) {
            double after = costs[schedule->waits.items[schedule->waits_for.items[at]].waiter];
            costs[i] = after > 0 && after > costs[i] ? after : costs[i];
        }
    }
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (is_clean_up(&plan->nodes.items[i]))
            costs[i] = INFINITY;
    sort_again(schedule, &schedule->ready);
    sort_again(schedule, &schedule->openers);
}

Schedule *schedule_new(const Plan *plan, size_t slots, const Micros *durations) {
    Schedule *schedule = xcalloc(1, sizeof *schedule);
    schedule->plan = plan;
    schedule->slots = slots;
    schedule->blockers = xcalloc(plan->nodes.count, sizeof(int32_t));
    schedule->states = xcalloc(plan->nodes.count, sizeof(JobState));
    find_waits(schedule);
    if (durations)
        weigh_chains(schedule, durations);
    if (slots > 1) {
        schedule->exclusions = exclusions_find(plan);
        schedule->gates = xcalloc(schedule->exclusions.lock_count, sizeof(Gate));
    }
    for (int32_t i = 0; (size_t)i < plan->nodes.count; i++) {
        if (!plan->nodes.items[i].starts_job)
            continue;
        schedule->unfinished++;
        if (!schedule->blockers[i])
            unblock(schedule, i);
    }
    return schedule;
}

void schedule_free(Schedule *schedule) {
    for (size_t i = 0; i < schedule->exclusions.lock_count; i++)
        VEC_FREE(schedule->gates[i].parked);
    free(schedule->gates);
    exclusions_free(&schedule->exclusions);
    free(schedule->blockers);
    free(schedule->states);
    free(schedule->urgency);
    free(schedule->costs);
    VEC_FREE(schedule->waits);
    groups_free(&schedule->waits_for);
    VEC_FREE(schedule->ready);
    VEC_FREE(schedule->openers);
    VEC_FREE(schedule->serial);
    free(schedule);
}
