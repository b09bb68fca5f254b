/* Makes the records of scenes, and adds them up into the verdicts of their scenario and the run. */
#pragma once

#include "run/core/task.h"

/* Starts the record of a scene that begins now. The caller completes the record and passes it to
 * record_end. */
SceneRecord *record_begin(const Task *task, const SceneRun *scene_run);
/* Publishes the record. The outcome has a status and a root, but no variables. */
Outcome record_end(Run *run, const SceneRun *scene_run, SceneRecord *record);

/* Records a scene that fails before any step of it has run. */
Outcome record_failure(const Task *task, const SceneRun *scene_run, const char *reason);
/* Records a scene that is not run for a reason of its own. */
Outcome record_skip(const Task *task, const SceneRun *scene_run, const char *reason);
/* Records a scene that is not run because of `need`, which did not pass. */
Outcome record_unmet(const Task *task, const SceneRun *scene_run, const Outcome *need);

/* Records that a service of the scene has ended unasked, as `end` tells. */
void record_service_end(Run *run, const SceneRun *opener, const StepRecord *end, bool fails);
/* Adds the row's variables to `scene_run->visible`. False if they cannot be expanded; the scene is
 * then recorded as failed. */
bool row_bind(const Task *task, SceneRun *scene_run, Outcome *outcome);
