/* Gives a scene's `params` their values. A default is expanded in what the scene sees by then, so
 * it may name an earlier parameter. Each function returns false with a fault in the run's arena. */
#pragma once

#include "run/core/state.h"
#include "step/variables/template.h"

/* For a call: the arguments, expanded in what the caller sees, and else the defaults. */
bool params_bind_call(Run *run, SceneRun *callee, const Value *arguments, Fault *fault);
/* For any other run, as a closer or by --scene: the variables that it sees, and else the defaults.
 */
bool params_bind_visible(Run *run, SceneRun *scene_run, Fault *fault);
