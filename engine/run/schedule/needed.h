/* Which earlier results a scene's record points to. */
#pragma once

#include "run/core/task.h"

/* A JSON list of indices into the run's results, or NULL for none. A planned scene needs what its
 * edges say, but for mere order; a closer needs its opener. */
const char *needed_results(Run *run, const SceneRun *scene_run);
