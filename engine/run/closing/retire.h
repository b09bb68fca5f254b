/* Closes a stored instance, after all that stands on it. Whatever closes stored state, for whatever
 * reason, goes through here. Each function calls a frame. */
#pragma once

#include "run/core/task.h"
#include "run/open/stored.h"

typedef struct Retirement {
    StoredInstance instance;
    const SceneRun *scene_run; /* gives the stage; its cancellation ends any wait */
    const char **refusal;      /* becomes NULL, or the reason why the instance stays open */
    const char *notice;        /* shown if the instance is still there to close; may be NULL */
    /* If not NULL, the instance's debts are only put here, and the caller pays them. */
    DebtList *hand_over;
} Retirement;

/* The caller holds the scene's lock of building. Waits until no other run uses the instance. */
Flow retire_locked(Task *task, Retirement retirement);
/* Takes that lock first, and does nothing if the instance has been closed meanwhile. */
Flow retire(Task *task, Retirement retirement);
