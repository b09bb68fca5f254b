/* Decides how often a step runs: once, not at all for its `if`, or for each item of `for_each`. */
#pragma once

#include "run/scene/step.h"

/* Calls a frame that runs the step so. SceneAttempt.last then tells whether the scene goes on. */
Flow perform_controlled_step(Task *task, SceneAttempt *scene_attempt, const Step *step);
