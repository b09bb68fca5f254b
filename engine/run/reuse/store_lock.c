#include "run/reuse/store_lock.h"

#include "run/events.h"

#define LOOK_INTERVAL (10 * MILLISECOND)
/* Most waits are over at once, and not worth a line. */
#define QUIET_TIME (100 * MILLISECOND)
/* The others' waits are read one by one, so a circle counts only if it stays. */
#define CIRCLE_TIME SECOND

typedef struct Waiter {
    Frame frame;
    LockRequest request;
    Micros began, next_look;
    Micros circle_since; /* 0 while there is none */
    bool has_said;
} Waiter;

static Lock *find_held(const Run *run, Lock lock) {
    for (size_t i = 0; i < run->held_locks.count; i++)
        if (run->held_locks.items[i] == lock)
            return &run->held_locks.items[i];
    return NULL;
}

bool store_lock_try(Run *run, Lock lock, pid_t *holder) {
    *holder = 0;
    if (find_held(run, lock) || !locks_try(run->store, lock, false, holder))
        return false;
    VEC_PUSH(run->held_locks, lock);
    return true;
}

static void forget(Run *run, Lock lock) {
    Lock *held = find_held(run, lock);
    if (held)
        *held = VEC_POP(run->held_locks);
}

void store_lock_release(Run *run, Lock lock) {
    forget(run, lock);
    locks_release(run->store, lock);
}

void store_lock_share(Run *run, ScenarioRun *scenario_run, Lock lock) {
    pid_t holder = 0;
    forget(run, lock);
    locks_try(run->store, lock, true, &holder);
    SharedLock *use = ARENA_NEW(&run->arena, SharedLock);
    *use = (SharedLock){scenario_run->shared_locks, lock};
    scenario_run->shared_locks = use;
}

void store_lock_end_shares(Run *run, ScenarioRun *scenario_run) {
    for (; scenario_run->shared_locks;
         scenario_run->shared_locks = scenario_run->shared_locks->older)
        locks_release(run->store, scenario_run->shared_locks->lock);
}

static Flow end_wait(Task *task, const Waiter *waiter, const char *refusal) {
    *waiter->request.refusal = refusal;
    if (waiter->next_look)
        locks_wait_for(task->run->store, 0);
    return task_return(task);
}

static Flow wait_for_lock(Task *task, void *frame) {
    Waiter *waiter = frame;
    Run *run = task->run;
    pid_t holder = 0;
    if (scene_run_is_cancelled(run, waiter->request.scene_run))
        return end_wait(task, waiter, run->halt_reason);
    if (!loop_has_reached(run->loop, waiter->next_look))
        return FLOW_WAIT;
    if (store_lock_try(run, waiter->request.lock, &holder))
        return end_wait(task, waiter, NULL);
    Micros now = loop_now(run->loop);
    if (!locks_wait_for(run->store, holder))
        waiter->circle_since = 0;
    else if (!waiter->circle_since)
        waiter->circle_since = now;
    else if (now - waiter->circle_since > CIRCLE_TIME)
        return end_wait(task, waiter,
                        arena_format(&run->arena,
                                     "this run and another (pid %d), which %s, wait for each other",
                                     (int)holder, waiter->request.purpose));
    if (!waiter->has_said && !find_held(run, waiter->request.lock) &&
        now - waiter->began > QUIET_TIME) {
        events_notice(run, false, "waiting for another run (pid %d), which %s", (int)holder,
                      waiter->request.purpose);
        waiter->has_said = true;
    }
    waiter->next_look = now + LOOK_INTERVAL;
    return FLOW_GO;
}

Flow store_lock_wait(Task *task, LockRequest request) {
    Waiter *waiter = TASK_PUSH(task, Waiter, wait_for_lock);
    waiter->request = request;
    waiter->began = loop_now(task->run->loop);
    return FLOW_GO;
}
