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

SceneRecord *events_begin_scene(const Task *task, const Call *call) {
    Run *run = task->run;
    const Scenario *scenario = call->play->scenario;
    SceneRecord *record = ARENA_NEW(&run->arena, SceneRecord);
    *record = (SceneRecord){.scenario = scenario->name,
                            .scenario_file = scenario->library->source->path,
                            .scenario_key = scenario->library->key,
                            .scene = shown_name(run, call->scene->name),
                            .stage = stage_name(call->stage),
                            .role = call->role,
                            .serves = shown_name(run, call->serves),
                            .file = call->scene->place.source->path,
                            .line = call->scene->place.line,
                            .slot = task->slot,
                            .start = loop_now(run->loop) - run->began};
    if (run->gauge)
        gauge_note_start(run->gauge, record);
    return record;
}

static Outcome publish(Run *run, const Call *call, SceneRecord *record, const char *root) {
    record->tolerated |= call->tolerated && status_is_failure(record->status);
    if (record->attempts)
        record->duration = loop_now(run->loop) - run->began - record->start;
    record->had_secrets = secrets_longest(run->secrets) > 0;
    record->needs = needed_results(run, call);
    if (run->gauge)
        gauge_note_end(run->gauge, record);
    standing_count(run, call->play, record, root);
    VEC_PUSH(run->results, record);
    NOTIFY(run, scene_ended, record);
    return (Outcome){.status = record->status,
                     .root = root,
                     .reason = record->reason,
                     .result = run->results.count};
}

Outcome events_end_scene(Run *run, const Call *call, SceneRecord *record) {
    const char *root = NULL;
    if (record->status == STATUS_FAILED)
        root = arena_format(&run->arena, "'%s', which failed: %s", record->scene, record->reason);
    else if (record->status == STATUS_SKIPPED)
        root =
            arena_format(&run->arena, "'%s', which is skipped (%s)", record->scene, record->reason);
    return publish(run, call, record, root);
}

Outcome events_skip(const Task *task, const Call *call, const char *reason) {
    SceneRecord *record = events_begin_scene(task, call);
    record->status = STATUS_SKIPPED;
    record->reason = reason;
    return events_end_scene(task->run, call, record);
}

Outcome events_unmet(const Task *task, const Call *call, const Outcome *need) {
    SceneRecord *record = events_begin_scene(task, call);
    record->status = need->status == STATUS_SKIPPED ? STATUS_SKIPPED : STATUS_BLOCKED;
    record->reason = arena_format(&task->run->arena, "needs %s", need->root);
    return publish(task->run, call, record, need->root);
}
