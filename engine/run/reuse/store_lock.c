#include "run/reuse/store_lock.h"

#include "run/events.h"

#define LOOK_INTERVAL (10 * MILLISECOND)
/* Most waits are over at once, and not worth a line. */
#define QUIET_TIME (100 * MILLISECOND)
/* The others' waits are read one by one, so a circle counts only if it stays. */
#define CIRCLE_TIME SECOND

typedef struct Waiter {
    Frame frame;
    Claim claim;
    Micros began, next_look;
    Micros circle_since; /* 0 while there is none */
    bool has_said;
} Waiter;

static Lock *find_held(const Run *run, Lock lock) {
    for (size_t i = 0; i < run->claims.count; i++)
        if (run->claims.items[i] == lock)
            return &run->claims.items[i];
    return NULL;
}

bool claim_try(Run *run, Lock lock, pid_t *holder) {
    *holder = 0;
    if (find_held(run, lock) || !locks_try(run->store, lock, false, holder))
        return false;
    VEC_PUSH(run->claims, lock);
    return true;
}

static void forget(Run *run, Lock lock) {
    Lock *held = find_held(run, lock);
    if (held)
        *held = VEC_POP(run->claims);
}

void claim_release(Run *run, Lock lock) {
    forget(run, lock);
    locks_release(run->store, lock);
}

void claim_use(Run *run, Play *play, Lock lock) {
    pid_t holder = 0;
    forget(run, lock);
    locks_try(run->store, lock, true, &holder);
    Use *use = ARENA_NEW(&run->arena, Use);
    *use = (Use){play->uses, lock};
    play->uses = use;
}

void claim_end_uses(Run *run, Play *play) {
    for (; play->uses; play->uses = play->uses->older)
        locks_release(run->store, play->uses->lock);
}

static Flow end_wait(Task *task, const Waiter *waiter, const char *refusal) {
    *waiter->claim.refusal = refusal;
    if (waiter->next_look)
        locks_wait_for(task->run->store, 0);
    return task_return(task);
}

static Flow wait_for_lock(Task *task, void *frame) {
    Waiter *waiter = frame;
    Run *run = task->run;
    pid_t holder = 0;
    if (call_is_cancelled(run, waiter->claim.call))
        return end_wait(task, waiter, run->halt_reason);
    if (!loop_has_reached(run->loop, waiter->next_look))
        return FLOW_WAIT;
    if (claim_try(run, waiter->claim.lock, &holder))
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
                                     (int)holder, waiter->claim.purpose));
    if (!waiter->has_said && !find_held(run, waiter->claim.lock) &&
        now - waiter->began > QUIET_TIME) {
        events_notice(run, false, "waiting for another run (pid %d), which %s", (int)holder,
                      waiter->claim.purpose);
        waiter->has_said = true;
    }
    waiter->next_look = now + LOOK_INTERVAL;
    return FLOW_GO;
}

Flow claim_wait(Task *task, Claim claim) {
    Waiter *waiter = TASK_PUSH(task, Waiter, wait_for_lock);
    waiter->claim = claim;
    waiter->began = loop_now(task->run->loop);
    return FLOW_GO;
}
