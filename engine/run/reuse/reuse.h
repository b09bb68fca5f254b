/* Runs a scene that has kept state or may get some: reuses it, or closes it and builds anew. */
#pragma once

#include "run/core/task.h"

/* A Performer, for a scene that may have kept state. */
Flow perform_with_stored_state(Task *task, const SceneRun *scene_run, Outcome *outcome);
/* Takes the files that the run has changed out of the inputs of the state that it relied on. */
void reuse_settle_data_files(Run *run);
