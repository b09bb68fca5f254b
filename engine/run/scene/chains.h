/* Runs one scene after its chains, and records it. Each function calls a frame. The arguments must
 * outlive the frame. */
#pragma once

#include "run/core/task.h"

/* A member that has passed in the chain being tried. */
typedef struct PassedMember {
    const struct PassedMember *earlier;
    const Scene *scene;
    Outcome outcome;
} PassedMember;

/* The scene's dependencies must have passed. The outcome gets the scene's exports; `handed` is the
 * caller's to set. */
Flow perform(Task *task, const SceneRun *scene_run, Outcome *outcome);
/* Like perform, but ignores any kept state. */
Flow perform_anew(Task *task, const SceneRun *scene_run, Outcome *outcome);
