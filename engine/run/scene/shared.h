/* Runs a shared scene once in a run, whoever asks for it first: a planned node of any scenario, or
 * a chain that reaches it. Everyone else gets that outcome. */
#pragma once

#include "run/core/task.h"

typedef struct SharedRuns SharedRuns;

SharedRuns *shared_runs_new(void);
void shared_runs_free(SharedRuns *shared);

/* Whether a chain member or a late dependency stands for the shared instance. */
bool chain_reaches_shared(const Run *run, const SceneRun *scene_run);

/* Calls a frame that runs the scene through `perform`, within the file that owns the scene, unless
 * it has run. What it opens lasts until the end of the run. */
Flow perform_shared(Task *task, const SceneRun *asked, Outcome *outcome, Performer *perform);
/* The same for a scene that stays within its scenario, such as a shared scene's closer. */
Flow perform_once(Task *task, const SceneRun *scene_run, Outcome *outcome, Performer *perform);
