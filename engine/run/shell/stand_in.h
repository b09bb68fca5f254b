/* `insdog shell`: a shell takes the place of a scene's steps, at the scene's first node. */
#pragma once

#include "run/core/task.h"

/* Whether the run is for a shell that has yet to open, and this is the scene's planned run. */
bool shell_stands_in_for(const Run *run, const SceneRun *scene_run);
/* Whether the shell has been left, so that only clean-up remains. */
bool shell_is_over(const Run *run);
/* Gives the shell. The scene gets no record and counts as skipped, unless its surroundings cannot
 * be made, which fails it. `prepared` is what its chain exported. */
Outcome shell_stand_in(Task *task, const SceneRun *scene_run, const Scope *prepared);
/* The outcome of a scene that is left out because the shell is over. */
Outcome shell_outcome(void);
