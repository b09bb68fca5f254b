#include "run/records/scene_record.h"

#include "run/records/progress.h"
#include "run/records/services.h"
#include "run/scene/call.h"
#include "run/schedule/needed.h"
#include "run/schedule/tally.h"
#include "run/services/logs.h"

#include <string.h>

void events_idle(Run *run) {
    for (size_t i = 0; i < run->listeners.count; i++)
        if (run->listeners.items[i].idle)
            run->listeners.items[i].idle(run->listeners.items[i].context);
}

void events_notice(Run *run, bool is_warning, const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    const char *masked = secrets_mask(run->secrets, &run->arena, buffer_text(&text));
    buffer_free(&text);
    NOTIFY(run, notice, is_warning, masked);
}

/* A matrix row's name holds its values, which may be secrets. */
static const char *shown_name(Run *run, const char *name) {
    return name && secrets_longest(run->secrets) && strchr(name, '[')
               ? secrets_mask(run->secrets, &run->arena, name)
               : name;
}

static SceneRecord *new_record(Run *run, const SceneRun *scene_run) {
    const Scenario *scenario = scene_run->scenario_run->scenario;
    SceneRecord *record = ARENA_NEW(&run->arena, SceneRecord);
    *record = (SceneRecord){.scenario = scenario->name,
                            .scenario_file = scenario->library->source->path,
                            .scenario_key = scenario->library->key,
                            .scene = shown_name(run, scene_run->scene->name),
                            .stage = stage_name(scene_run->stage),
                            .role = scene_run->role,
                            .serves = shown_name(run, scene_run->serves),
                            .file = scene_run->scene->place.source->path,
                            .line = scene_run->scene->place.line,
                            .start = loop_now(run->loop) - run->began};
    if (scene_run->scene->extras->origin_file) {
        record->file = scene_run->scene->extras->origin_file;
        record->line = scene_run->scene->extras->origin_line;
    }
    record->was_owed = scene_run->cleanup.is_closer;
    record->is_unplanned = !scene_run->node;
    if (scene_run->node)
        record->planned_for =
            run->plan->suite->scenarios[scene_run->node->scenario].library->source->path;
    return record;
}

static SceneRecord *begin_record(const Task *task, const SceneRun *scene_run) {
    Run *run = task->run;
    SceneRecord *record = new_record(run, scene_run);
    record->slot = task->slot;
    if (run->progress_tracker && !scene_run->call)
        progress_note_start(run->progress_tracker, record);
    return record;
}

SceneRecord *events_begin_scene(const Task *task, const SceneRun *scene_run) {
    if (!task->run->services || scene_run->call)
        return begin_record(task, scene_run);
    services_note_scene(task->run, scene_run);
    SceneRecord *record = begin_record(task, scene_run);
    service_logs_mark(task->run, record);
    return record;
}

static void add_result(Run *run, ScenarioRun *scenario_run, SceneRecord *record, const char *root) {
    record->had_secrets = secrets_longest(run->secrets) > 0;
    tally_count(run, scenario_run, record, root);
    VEC_PUSH(run->results, record);
    NOTIFY(run, scene_ended, record);
}

void events_service_ended(Run *run, const SceneRun *opener, const StepRecord *end, bool fails) {
    SceneRecord *record = new_record(run, opener);
    record->role = ROLE_SERVICE;
    record->serves = NULL;
    record->status = STATUS_FAILED;
    record->tolerated = !fails;
    record->reason = end->message;
    record->steps = end;
    record->step_count = 1;
    add_result(run, opener->scenario_run, record,
               arena_format(&run->arena, "'%s', whose service ended unasked", record->scene));
}

static Outcome publish(Run *run, const SceneRun *scene_run, SceneRecord *record, const char *root) {
    if (scene_run->call) {
        call_take_record(scene_run->call, record);
        return (Outcome){.status = record->status, .root = root, .reason = record->reason};
    }
    record->tolerated |= scene_run->tolerated && status_is_failure(record->status);
    if (record->attempts)
        record->duration = loop_now(run->loop) - run->began - record->start;
    if (run->services) {
        service_logs_collect(run, scene_run, record);
        services_look(run);
    }
    record->needs = needed_results(run, scene_run);
    if (run->progress_tracker)
        progress_note_end(run->progress_tracker, record);
    add_result(run, scene_run->scenario_run, record, root);
    return (Outcome){.status = record->status,
                     .root = root,
                     .reason = record->reason,
                     .result = run->results.count};
}

Outcome events_end_scene(Run *run, const SceneRun *scene_run, SceneRecord *record) {
    RunWatcher *watcher = run->options->watcher;
    if (watcher)
        watcher->scene_ended(watcher, scene_run->scenario_run->scenario, scene_run->scene,
                             record->status);
    const char *root = NULL;
    if (record->status == STATUS_FAILED)
        root = arena_format(&run->arena, "'%s', which failed: %s", record->scene, record->reason);
    else if (record->status == STATUS_SKIPPED)
        root =
            arena_format(&run->arena, "'%s', which is skipped (%s)", record->scene, record->reason);
    return publish(run, scene_run, record, root);
}

static Outcome with_skip_cause(Outcome outcome, const Scene *unstarted) {
    if (outcome.status == STATUS_SKIPPED)
        outcome.skip_cause = unstarted->extras->disabled ? SKIP_DISABLED : SKIP_NOT_STARTED;
    return outcome;
}

Outcome events_fail(const Task *task, const SceneRun *scene_run, const char *reason) {
    SceneRecord *record = events_begin_scene(task, scene_run);
    record->status = STATUS_FAILED;
    record->reason = secrets_mask(task->run->secrets, &task->run->arena, reason);
    return events_end_scene(task->run, scene_run, record);
}

Outcome events_skip(const Task *task, const SceneRun *scene_run, const char *reason) {
    SceneRecord *record = begin_record(task, scene_run);
    record->status = STATUS_SKIPPED;
    record->reason = reason;
    return with_skip_cause(events_end_scene(task->run, scene_run, record), scene_run->scene);
}

Outcome events_unmet(const Task *task, const SceneRun *scene_run, const Outcome *need) {
    SceneRecord *record = begin_record(task, scene_run);
    record->status = need->status == STATUS_SKIPPED ? STATUS_SKIPPED : STATUS_BLOCKED;
    record->reason = arena_format(&task->run->arena, "needs %s", need->root);
    return with_skip_cause(publish(task->run, scene_run, record, need->root), scene_run->scene);
}
