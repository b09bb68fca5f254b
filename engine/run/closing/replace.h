/* One at a time: before a scene opens, closes what this run still has open of it and no longer
 * needs. That is what a test left up, an earlier --repeat round's, and a failed chain's. Instances
 * of earlier runs are in the store, where reuse/reuse.c finds them. */
#pragma once

#include "run/core/task.h"

/* Whether replace_instances has anything to close or to wait for. */
bool has_instance_to_replace(Run *run, const SceneRun *scene_run);
/* Calls a frame that closes those instances, after the ones that stand on them. */
Flow replace_instances(Task *task, const SceneRun *scene_run);
