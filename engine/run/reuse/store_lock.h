/* Waits for locks that other runs, or other slots of this one, hold. */
#pragma once

#include "run/task.h"
#include "store/locks.h"

typedef struct Claim {
    Lock lock;
    const Call *call;     /* whose cancellation ends the wait */
    const char *purpose;  /* completes "waiting for another run, which ..." */
    const char **refusal; /* becomes NULL once the lock is held; else why it was not had */
} Claim;

/* Calls a frame that takes the lock for this slot alone. */
Flow claim_wait(Task *task, Claim claim);
/* The same without waiting. If not, `*holder` is the other run's pid. */
bool claim_try(Run *run, Lock lock, pid_t *holder);
void claim_release(Run *run, Lock lock);
/* Shares the lock of use, which nobody else may hold alone, until the play ends. */
void claim_use(Run *run, Play *play, Lock lock);
void claim_end_uses(Run *run, Play *play);
