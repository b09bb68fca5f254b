#include "run/events.h"

#include "run/schedule/needed.h"
#include "run/schedule/progress.h"
#include "run/schedule/tally.h"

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

SceneRecord *events_begin_scene(const Task *task, const SceneRun *scene_run) {
    Run *run = task->run;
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
                            .slot = task->slot,
                            .start = loop_now(run->loop) - run->began};
    if (run->progress_tracker)
        progress_note_start(run->progress_tracker, record);
    return record;
}

static Outcome publish(Run *run, const SceneRun *scene_run, SceneRecord *record, const char *root) {
    record->tolerated |= scene_run->tolerated && status_is_failure(record->status);
    if (record->attempts)
        record->duration = loop_now(run->loop) - run->began - record->start;
    record->had_secrets = secrets_longest(run->secrets) > 0;
    record->needs = needed_results(run, scene_run);
    if (run->progress_tracker)
        progress_note_end(run->progress_tracker, record);
    tally_count(run, scene_run->scenario_run, record, root);
    VEC_PUSH(run->results, record);
    NOTIFY(run, scene_ended, record);
    return (Outcome){.status = record->status,
                     .root = root,
                     .reason = record->reason,
                     .result = run->results.count};
}

Outcome events_end_scene(Run *run, const SceneRun *scene_run, SceneRecord *record) {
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

Outcome events_skip(const Task *task, const SceneRun *scene_run, const char *reason) {
    SceneRecord *record = events_begin_scene(task, scene_run);
    record->status = STATUS_SKIPPED;
    record->reason = reason;
    return with_skip_cause(events_end_scene(task->run, scene_run, record), scene_run->scene);
}

Outcome events_unmet(const Task *task, const SceneRun *scene_run, const Outcome *need) {
    SceneRecord *record = events_begin_scene(task, scene_run);
    record->status = need->status == STATUS_SKIPPED ? STATUS_SKIPPED : STATUS_BLOCKED;
    record->reason = arena_format(&task->run->arena, "needs %s", need->root);
    return with_skip_cause(publish(task->run, scene_run, record, need->root), scene_run->scene);
}
