/* Watches services: reports each one that ends before it is asked to, and quotes their logs in the
 * records of scenes that fail. A service is known by its group's mark, so any copy of its Resource
 * will do. A run without services pays one NULL check. */
#pragma once

#include "run/open/debt.h"
#include "step/value/fault.h"

/* Watches a service that the scene has started. `starter` is the step that started it if that is
 * still running, else NULL; the service's end is then held back until services_release. */
void services_watch(Run *run, const SceneRun *scene_run, const Resource *service,
                    const void *starter);
/* Call it as the step ends. If it has failed, its verdict speaks for those of its services that
 * have ended; otherwise they are reported. */
void services_release(Run *run, const void *starter, bool has_failed);
/* Watches the services of the kept state with that id, which the scene has built or reused. */
void services_watch_kept(Run *run, const SceneRun *scene_run, int64_t kept);

/* Call it just before the debt's closer runs. Reports the debt's services that have ended, and
 * stops watching them all. */
void services_expect_end(Run *run, const Debt *debt);
/* The same for one service, just before it is stopped. */
void services_unwatch(Run *run, const Resource *service);
/* The same for the services that a scene which begins is there to end, as their fixture's clean-up
 * or as a listed closer. */
void services_note_scene(Run *run, const SceneRun *scene_run);

/* The next wait ends when a service does. */
void services_want(Run *run);
/* Reports the services that have ended. */
void services_look(Run *run);
/* Takes a last look at the services that outlive the run, and frees the watches. */
void services_finish(Run *run);

/* Notes how long each log is as the record's scene begins. */
void service_logs_mark(Run *run, const SceneRecord *record);
/* Drops the scene's marks. If the scene has failed, first sets the record's `service_logs`. */
void service_logs_collect(Run *run, const SceneRun *scene_run, SceneRecord *record);

/* The size of each service's log by now, by its path. */
const Scope *services_log_sizes(Run *run);
/* The host's service_state and signal_service, for the service with that log. Each gives NULL, with
 * `fault`, on failure. */
const Value *service_describe(Run *run, const char *log, const Scope *log_sizes, Arena *arena,
                              Fault *fault);
const Value *service_signal(Run *run, const char *log, const char *signal, Arena *arena,
                            Fault *fault);
