/* Waits for locks that other runs, or other slots of this one, hold. */
#pragma once

#include "run/core/task.h"
#include "store/locks.h"

typedef struct LockRequest {
    Lock lock;
    const SceneRun *scene_run; /* whose cancellation ends the wait */
    const char *purpose;       /* completes "waiting for another run, which ..." */
    const char **refusal;      /* becomes NULL once the lock is held; else why it was not had */
} LockRequest;

typedef struct StoreLocks {
    VEC(Lock) held; /* each by one slot alone */
} StoreLocks;

/* Calls a frame that takes the lock for this slot alone. */
Flow store_lock_wait(Task *task, LockRequest request);
/* The same for the scene's lock of building. */
Flow store_lock_wait_to_build(Task *task, Owner owner, const SceneRun *scene_run,
                              const char **refusal);
/* Takes the lock without waiting. On failure `*holder` is the other run's pid, or 0 if a slot of
 * this run holds the lock. */
bool store_lock_try(Run *run, Lock lock, pid_t *holder);
void store_lock_release(Run *run, Lock lock);
/* Shares the lock of use, which nobody else may hold alone, until the scenario ends. */
void store_lock_share(Run *run, ScenarioRun *scenario_run, Lock lock);
void store_lock_end_shares(Run *run, ScenarioRun *scenario_run);
