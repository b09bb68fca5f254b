/* Runs a scene after each of its chains in turn, until it passes. */
#pragma once

#include "run/core/task.h"

/* A Performer; see SceneRunner.build. */
Flow perform_chains(Task *task, const SceneRun *scene_run, Outcome *outcome);
