/* Runs a scene that the plan does not hold: a chain member, or a late dependency of one. */
#pragma once

#include "run/core/task.h"

/* A member that has passed in the chain being tried. */
typedef struct PassedMember {
    const struct PassedMember *earlier;
    const Scene *scene;
    Outcome outcome;
} PassedMember;

/* The run of a member, by its index, in a chain that prepares `prepared`. */
SceneRun member_run_of(const SceneRun *prepared, int32_t member);

/* Calls a frame that runs the member's dependencies that have not run, then the member. */
Flow perform_member(Task *task, const SceneRun *scene_run, Outcome *outcome);
