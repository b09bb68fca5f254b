/* Gives a scene's `params` and its matrix row their values. A default is expanded in what the scene
 * sees by then, so it may name an earlier parameter. */
#pragma once

#include "run/core/scene_run.h"
#include "step/output/secrets.h"
#include "step/value/fault.h"

/* For a call: the arguments, expanded in what the caller sees, and else the defaults. */
bool params_bind_call(Arena *arena, Secrets *secrets, SceneRun *callee, const Value *arguments,
                      Fault *fault);
/* For any other run, as a closer or by --scene: the variables that it sees, and else the defaults.
 */
bool params_bind_visible(Arena *arena, Secrets *secrets, SceneRun *scene_run, Fault *fault);
/* The scene's row, expanded in that scope. NULL if it has none, or with `fault`. */
const Scope *row_variables(Arena *arena, const Scene *scene, const Scope *scope, Fault *fault);

/* Whether a command would get the same text for both. */
bool values_read_alike(Arena *scratch, const Value *left, const Value *right);
