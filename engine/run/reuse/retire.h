/* Closes kept state, after all the state that is built on it. */
#pragma once

#include "run/task.h"

/* Calls a frame that waits until no other run uses the state, then closes it. The caller holds the
 * state's lock of building, and on success its lock of use too. `scene_run` gives the stage, and
 * its cancellation ends any wait. `*refusal` becomes NULL, or the reason why a wait was given up.
 */
Flow retire_kept(Task *task, const SceneRun *scene_run, const KeptRow *kept, const char **refusal);
