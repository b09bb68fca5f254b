/* A planned or called scene that is the closer of a stored instance, as in `--scene drop_database`,
 * closes that instance: it runs once, with the instance's variables, in place of the stored closer.
 */
#pragma once

#include "run/core/task.h"

/* Calls a frame that runs the scene, and closes the stored instances that it is the closer
 * of, if there are any. */
Flow perform_as_stored_closer(Task *task, const SceneRun *scene_run, Outcome *outcome);

/* Whether the scene is in the plan only because its closer, which --scene asks for, needs it. Its
 * stored instance then serves, however stale: it is about to be closed. */
bool opens_only_to_be_closed(const Run *run, const SceneRun *scene_run);
/* Whether --scene asks for the closer of a shared scene, which every scenario has a test for. */
bool closes_shared_by_hand(const Run *run, const SceneRun *scene_run);
