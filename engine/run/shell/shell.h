/* Opens a shell with the surroundings of a step: in place of a scene's steps for `insdog shell`,
 * and at each failure that counts for `run --debug`. */
#pragma once

#include "run/core/task.h"

/* Whether the run is for a shell that has yet to open, and this is the scene's planned run. */
bool shell_replaces(const Run *run, const SceneRun *scene_run);
/* Whether the shell has been left, so that only clean-up remains. */
bool shell_is_over(const Run *run);
/* Gives the shell. The scene gets no record and counts as skipped, unless its surroundings cannot
 * be made, which fails it. `prepared` is what its chain exported. */
Outcome shell_replace_steps(Task *task, const SceneRun *scene_run, const Scope *prepared);
/* The outcome of a scene that is left out because the shell is over. */
Outcome shell_outcome(void);

/* Call it when a step has failed, and its failure counts, before anything of the scene is closed.
 * `scope` is what the step saw, and `records` are the scene's so far. */
void debug_failed_step(Task *task, const SceneRun *scene_run, const Scope *scope, const Step *step,
                       StepRecords records);
/* Call it when a scene fails before its first step. */
void debug_failed_scene(Task *task, const SceneRun *scene_run, const Scope *scope,
                        const char *reason);
