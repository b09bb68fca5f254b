/* How a run starts a scene: its params and condition, older instances, kept state, then its chains.
 */
#pragma once

#include "run/core/task.h"

extern const SceneRunner scene_runner;
