/* `run --debug`: a shell at each failure that counts. Without that option these do nothing. */
#pragma once

#include "run/scene/step.h"

/* Whether a failure of the scene as a whole would fail the run, with nothing left to try. */
bool debug_failure_counts(const SceneRun *scene_run);
/* Call it when a step has failed the try, before anything of the try is closed. */
void debug_failed_step(Task *task, SceneTry *scene_try, const Step *step);
/* The same for a scene that fails before its first step. */
void debug_failed_scene(Task *task, const SceneRun *scene_run, const Scope *scope,
                        const char *reason);
