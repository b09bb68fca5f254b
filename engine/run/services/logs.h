/* Quotes services' logs in records. */
#pragma once

#include "run/services/state.h"

/* The masked end of what the log holds after `offset`, in the run's arena; NULL if that is nothing.
 */
const char *service_log_tail(Run *run, const Watch *watch, int64_t offset);

/* Notes how long each log is as the record's scene begins. */
void service_logs_mark(Run *run, const SceneRecord *record);
/* Drops the scene's marks. If the scene has failed, first sets the record's `service_logs`. */
void service_logs_collect(Run *run, const SceneRun *scene_run, SceneRecord *record);
