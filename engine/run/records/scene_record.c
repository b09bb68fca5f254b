#include "run/records/scene_record.h"

#include "run/core/masking.h"
#include "run/core/nodes.h"
#include "run/core/params.h"
#include "run/records/progress.h"
#include "run/records/services.h"

#include <string.h>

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
    if (run->progress && !scene_run->call)
        progress_note_start(run->progress, record);
    return record;
}

SceneRecord *record_begin(const Task *task, const SceneRun *scene_run) {
    if (!task->run->services || scene_run->call)
        return begin_record(task, scene_run);
    services_note_scene(task->run, scene_run);
    SceneRecord *record = begin_record(task, scene_run);
    service_logs_mark(task->run, record);
    return record;
}

/* `root` is as in Outcome. */
static void count_result(Run *run, ScenarioRun *scenario_run, const SceneRecord *record,
                         const char *root) {
    if (role_is_test(record->role) && record->status != STATUS_SKIPPED)
        run->ran_a_test = true;
    if (role_is_test(record->role) && status_is_success(record->status))
        scenario_run->passed_a_test = true;
    if (!status_is_failure(record->status) || record->tolerated)
        return;
    scenario_run->failure = scenario_run->failure ? scenario_run->failure : root;
    run->failure = run->failure ? run->failure : root;
    run->failed = true;
    if (run->options->fail_fast && run->halt == HALT_NONE) {
        run->halt = HALT_TESTS;
        run->halt_reason = arena_format(&run->arena, "--fail-fast, after '%s'", record->scene);
    }
}

static void add_result(Run *run, ScenarioRun *scenario_run, SceneRecord *record, const char *root) {
    record->had_secrets = secrets_longest(run->secrets) > 0;
    count_result(run, scenario_run, record, root);
    VEC_PUSH(run->results, record);
    NOTIFY(&run->events, scene_ended, record);
}

void record_service_end(Run *run, const SceneRun *opener, const StepRecord *end, bool fails) {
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

static void add_need(Buffer *list, const Outcome *need) {
    if (need->result)
        buffer_format(list, "%c%zu", list->length ? ',' : '[', need->result - 1);
}

/* A JSON list of indices into the run's results, or NULL for none. A planned scene needs what its
 * edges say, but for mere order; a closer needs its opener. */
static const char *needed_results(Run *run, const SceneRun *scene_run) {
    const Node *node = scene_run->node;
    if (!node ||
        (scene_run->role != ROLE_CLOSER && scene_run->scene != plan_scene(run->plan, node)))
        return NULL;
    Buffer list = {0};
    if (scene_run->role == ROLE_CLOSER) {
        ptrdiff_t opener = node->kind == NODE_CLOSE ? node->opener : node - run->plan->nodes.items;
        add_need(&list, &run->nodes[opener].outcome);
    }
    for (uint32_t i = 0; scene_run->role != ROLE_CLOSER && i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const Outcome *need = &run->nodes[edge.node].outcome;
        if (edge.kind != EDGE_AFTER && edge.kind != EDGE_BUILT_ON && edge.kind != EDGE_CLEANS &&
            (edge.kind != EDGE_GATE || status_is_failure(need->status)))
            add_need(&list, need);
    }
    if (!list.length)
        return NULL;
    buffer_add_char(&list, ']');
    return buffer_finish(&list, &run->arena);
}

static void call_take_record(Call *call, const SceneRecord *record) {
    call->was_retried |= record->flaky;
    call->last = (StepRecord){.file = record->file, .line = record->line};
    for (size_t i = 0; i < record->step_count; i++) {
        StepRecord step = record->steps[i];
        if (step.depth++ == 0)
            call->last = step;
        VEC_PUSH(*call->steps, step);
    }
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
    if (run->progress)
        progress_note_end(run->progress, record);
    add_result(run, scene_run->scenario_run, record, root);
    return (Outcome){.status = record->status,
                     .root = root,
                     .reason = record->reason,
                     .result = run->results.count};
}

Outcome record_end(Run *run, const SceneRun *scene_run, SceneRecord *record) {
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

Outcome record_failure(const Task *task, const SceneRun *scene_run, const char *reason) {
    SceneRecord *record = record_begin(task, scene_run);
    record->status = STATUS_FAILED;
    record->reason = secrets_mask(task->run->secrets, &task->run->arena, reason);
    return record_end(task->run, scene_run, record);
}

Outcome record_skip(const Task *task, const SceneRun *scene_run, const char *reason) {
    SceneRecord *record = begin_record(task, scene_run);
    record->status = STATUS_SKIPPED;
    record->reason = reason;
    return with_skip_cause(record_end(task->run, scene_run, record), scene_run->scene);
}

Outcome record_unmet(const Task *task, const SceneRun *scene_run, const Outcome *need) {
    SceneRecord *record = begin_record(task, scene_run);
    record->status = need->status == STATUS_SKIPPED ? STATUS_SKIPPED : STATUS_BLOCKED;
    record->reason = arena_format(&task->run->arena, "needs %s", need->root);
    return with_skip_cause(publish(task->run, scene_run, record, need->root), scene_run->scene);
}

bool row_bind(const Task *task, SceneRun *scene_run, Outcome *outcome) {
    Run *run = task->run;
    Fault fault = {0};
    const Scope *row = row_variables(&run->arena, scene_run->scene, scene_run->visible, &fault);
    if (!fault.message) {
        scene_run->visible = scope_overlay(&run->arena, scene_run->visible, row);
        if (row)
            masking_learn_secrets(run->secrets, scene_run->scenario_run->scenario,
                                  scene_run->visible);
        return true;
    }
    SceneRecord *record = record_begin(task, scene_run);
    record->status = STATUS_FAILED;
    record->line = fault.at && fault.at->line ? fault.at->line : record->line;
    record->reason = secrets_mask(run->secrets, &run->arena,
                                  arena_format(&run->arena, "%s:%d: in the matrix: %s",
                                               record->file, (int)record->line, fault.message));
    *outcome = record_end(run, scene_run, record);
    return false;
}
