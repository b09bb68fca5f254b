/* Cleans up after runs that died. */
#pragma once

#include "run/core/task.h"

/* Calls a frame that ends the dead runs' steps and pays their debts, the newest first. `scene_run`
 * gives the stage, and its cancellation ends any wait. `*refusal` becomes NULL, or the reason why a
 * wait was given up. */
Flow recover_dead_runs(Task *task, const SceneRun *scene_run, const char **refusal);
