/* The variables of a matrix row. */
#pragma once

#include "run/core/task.h"

/* The scene's row, expanded in that scope; NULL if it has none or names an undefined variable. */
const Scope *row_variables(Run *run, const Scene *scene, const Scope *scope);
/* Adds the row's variables to `scene_run->visible`. False if they cannot be expanded; the scene is
 * then recorded as failed. */
bool row_bind(const Task *task, SceneRun *scene_run, Outcome *outcome);
