/* Closes what earlier runs left. Each function calls a frame; `call` gives the stage and what
 * cancels its waits, and `*refusal` becomes NULL, or why it had to give up waiting. */
#pragma once

#include "run/task.h"

/* recover.c: ends the steps of dead runs, and pays their debts in reverse order. */
Flow recover_dead_runs(Task *task, const SceneRun *scene_run, const char **refusal);

/* retire.c: closes kept state, after all that is built on it, once no other run uses it. The
 * caller holds its lock of building, and on success its lock of use too. */
Flow retire_kept(Task *task, const SceneRun *scene_run, const KeptRow *kept, const char **refusal);

/* Whether `insdog cleanup` is about that row; a run is about all. */
static inline bool run_is_about(const Run *run, Owner owner) {
    return !run->cleanup || !run->cleanup->selects ||
           run->cleanup->selects(run->cleanup->context, owner);
}
