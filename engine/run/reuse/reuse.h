/* Runs a scene that has kept state or may get some: reuses it, or closes it and builds anew. */
#pragma once

#include "run/core/task.h"

/* Like perform, for a scene that may have kept state. */
Flow perform_with_stored_state(Task *task, const SceneRun *scene_run, Outcome *outcome);
