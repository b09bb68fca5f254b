/* The tree of calls in a scene's steps, which lie in one array with each call before its own. */
#pragma once

#include "base/record.h"

/* The step that follows `step` and all that it called; at the latest, the end of the array. */
const StepRecord *calls_skip(const SceneRecord *scene, const StepRecord *step);
/* The call that `step` ran in, or NULL. */
const StepRecord *calls_caller(const StepRecord *step);
/* The step directly within `call` whose failure made it fail, or NULL. */
const StepRecord *calls_cause(const SceneRecord *scene, const StepRecord *call);
/* The cause of the cause and so on, or else `step` itself. */
const StepRecord *calls_innermost_cause(const SceneRecord *scene, const StepRecord *step);
/* A line for each call around `step`, which may be NULL: innermost first, each after a line break
 * and `lead`, with its place. */
const char *calls_describe(Arena *arena, const StepRecord *step, const char *lead);
