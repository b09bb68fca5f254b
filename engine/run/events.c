#include "run/events.h"

#include "run/gauge.h"
#include "step/template.h"

#include <string.h>

void events_idle(Run *run) {
    for (size_t i = 0; i < run->listeners.count; i++)
        if (run->listeners.items[i].idle)
            run->listeners.items[i].idle(run->listeners.items[i].context);
}

void events_notice(Run *run, bool is_warning, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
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

static void count_in_verdict(Run *run, Play *play, const SceneRecord *record, const char *root) {
    if (role_is_test(record->role) && record->status != STATUS_SKIPPED)
        run->ran_a_test = true;
    if (role_is_test(record->role) && status_is_success(record->status))
        play->passed_a_test = true;
    if (!status_is_failure(record->status) || record->tolerated)
        return;
    play->failure = play->failure ? play->failure : root;
    run->failure = run->failure ? run->failure : root;
    run->failed = true;
    if (run->options->fail_fast && run->halt == HALT_NONE) {
        run->halt = HALT_TESTS;
        run->halt_reason = arena_format(&run->arena, "--fail-fast, after '%s'", record->scene);
    }
}

static void add_need(Buffer *list, const Outcome *need) {
    if (need->result)
        buffer_format(list, "%c%zu", list->length ? ',' : '[', need->result - 1);
}

/* A planned scene needs what its edges say, but for mere order; a closer needs its opener. */
static const char *list_needs(Run *run, const Call *call) {
    const Node *node = call->node;
    if (!node || (call->role != ROLE_CLOSER && call->scene != plan_scene(run->plan, node)))
        return NULL;
    Buffer list = {0};
    if (call->role == ROLE_CLOSER)
        add_need(
            &list,
            &run->nodes[node->kind == NODE_CLOSE ? node->opener : node - run->plan->nodes.items]
                 .outcome);
    for (uint32_t i = 0; call->role != ROLE_CLOSER && i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const Outcome *need = &run->nodes[edge.node].outcome;
        if (edge.kind != EDGE_AFTER && edge.kind != EDGE_CLEANS &&
            (edge.kind != EDGE_GATE || status_is_failure(need->status)))
            add_need(&list, need);
    }
    if (!list.length)
        return NULL;
    buffer_add_char(&list, ']');
    return buffer_finish(&list, &run->arena);
}

static Outcome publish(Run *run, const Call *call, SceneRecord *record, const char *root) {
    record->tolerated |= call->tolerated && status_is_failure(record->status);
    if (record->attempts)
        record->duration = loop_now(run->loop) - run->began - record->start;
    record->had_secrets = secrets_longest(run->secrets) > 0;
    record->needs = list_needs(run, call);
    if (run->gauge)
        gauge_note_end(run->gauge, record);
    count_in_verdict(run, call->play, record, root);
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

void events_learn_secrets(Run *run, const Play *play, const Scope *scope) {
    const NameList *names = &play->scenario->secrets;
    Arena scratch = {0};
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i]->text;
        const char *inherited = getenv(name);
        if (inherited)
            secrets_add(run->secrets, value_text(&scratch, inherited));
        /* As a template, so that `user.password` and `env.TOKEN` work too. */
        Fault fault = {0};
        const Value *reference = value_text(&scratch, arena_format(&scratch, "${%s}", name));
        const Value *value = template_expand(&scratch, reference, scope, &fault);
        if (value)
            secrets_add(run->secrets, value);
    }
    arena_free(&scratch);
}
