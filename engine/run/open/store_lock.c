#include "run/open/store_lock.h"

#include "run/core/nested.h"

#define LOOK_INTERVAL (10 * MILLISECOND)
/* Most waits are over at once, and not worth a line. */
#define QUIET_TIME (100 * MILLISECOND)
/* Other runs' waits are read one by one, so a deadlock counts only if it lasts this long. */
#define DEADLOCK_TIME SECOND

typedef struct Waiter {
    Frame frame;
    LockRequest request;
    Micros began, next_look;
    Micros deadlock_since; /* 0 while there is none */
    bool has_announced;
} Waiter;

/* A lock of use that a scenario holds until it ends. */
typedef struct SharedLock {
    const struct SharedLock *older;
    Lock lock;
} SharedLock;

static Lock *find_held(const Run *run, Lock lock) {
    for (size_t i = 0; i < run->store_locks->held.count; i++)
        if (run->store_locks->held.items[i] == lock)
            return &run->store_locks->held.items[i];
    return NULL;
}

bool store_lock_try(Run *run, Lock lock, pid_t *holder) {
    *holder = 0;
    if (find_held(run, lock) || !locks_try(run->store, lock, false, holder))
        return false;
    VEC_PUSH(run->store_locks->held, lock);
    return true;
}

static void forget(Run *run, Lock lock) {
    Lock *held = find_held(run, lock);
    if (held)
        *held = VEC_POP(run->store_locks->held);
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

/* A run holds its locks until its shell is left, so a run within that shell must not wait for it,
 * nor for one that waits for it. */
static const char *refuse_to_wait_for_parent(Run *run, pid_t holder, const char *purpose) {
    pid_t awaited = holder;
    for (int hops = 0; awaited > 0 && hops < LONGEST_CHAIN_OF_WAITS; hops++) {
        if (nested_is_within(awaited))
            return arena_format(&run->arena,
                                "%sthe run that opened this shell (pid %d)%s %s; leave the shell "
                                "first",
                                hops ? "another run, which waits for " : "", (int)awaited,
                                hops ? "," : "", purpose);
        awaited = locks_awaited_by(run->store, awaited);
    }
    return NULL;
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
    const char *refusal = refuse_to_wait_for_parent(run, holder, waiter->request.purpose);
    if (refusal)
        return end_wait(task, waiter, refusal);
    Micros now = loop_now(run->loop);
    if (!locks_wait_for(run->store, holder))
        waiter->deadlock_since = 0;
    else if (!waiter->deadlock_since)
        waiter->deadlock_since = now;
    else if (now - waiter->deadlock_since > DEADLOCK_TIME)
        return end_wait(task, waiter,
                        arena_format(&run->arena,
                                     "this run and another (pid %d), which %s, wait for each other",
                                     (int)holder, waiter->request.purpose));
    if (!waiter->has_announced && !find_held(run, waiter->request.lock) &&
        now - waiter->began > QUIET_TIME) {
        events_notice(&run->events, false, "waiting for another run (pid %d), which %s",
                      (int)holder, waiter->request.purpose);
        waiter->has_announced = true;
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

Flow store_lock_wait_to_build(Task *task, Owner owner, const SceneRun *scene_run,
                              const char **refusal) {
    const char *purpose = arena_format(&task->run->arena, "is preparing '%s'", owner.scene);
    return store_lock_wait(task,
                           (LockRequest){lock_of_building(owner), scene_run, purpose, refusal});
}
