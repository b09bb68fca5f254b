/* Tells the listeners what happens. */
#pragma once

#include "run/core/task.h"

#define NOTIFY(run, event, ...)                                                                    \
    for (size_t listener_ = 0; listener_ < (run)->listeners.count; listener_++)                    \
        if ((run)->listeners.items[listener_].event)                                               \
    (run)->listeners.items[listener_].event((run)->listeners.items[listener_].context, __VA_ARGS__)

void events_idle(Run *run);
/* Sends the listeners a notice, with secrets masked. */
void events_notice(Run *run, bool is_warning, const char *format, ...) PRINTF_LIKE(3, 4);

/* Starts the record of a scene that begins now. The caller completes the record and passes it to
 * events_end_scene. */
SceneRecord *events_begin_scene(const Task *task, const SceneRun *scene_run);
/* Publishes the record. The outcome has a status and a root, but no variables. */
Outcome events_end_scene(Run *run, const SceneRun *scene_run, SceneRecord *record);

/* Records a scene that fails before any step of it has run. */
Outcome events_fail(const Task *task, const SceneRun *scene_run, const char *reason);
/* Records a scene that is not run for a reason of its own. */
Outcome events_skip(const Task *task, const SceneRun *scene_run, const char *reason);
/* Records a scene that is not run because of `need`, which did not pass. */
Outcome events_unmet(const Task *task, const SceneRun *scene_run, const Outcome *need);

/* Records that a service of the scene has ended unasked, as `end` tells. */
void events_service_ended(Run *run, const SceneRun *opener, const StepRecord *end, bool fails);
