#include "run/scene/attempt.h"

#include "base/text.h"
#include "run/cleanup/close.h"
#include "run/cleanup/debt.h"
#include "run/events.h"
#include "run/halt.h"
#include "run/scene/step.h"
#include "run/workspace.h"

typedef struct Steps {
    Frame frame;
    Attempt attempt;
    Outcome *outcome;
    SceneRecord *record;
    SceneTry scene_try;
    size_t next_step;
    bool has_warned; /* that a try was left half open */
} Steps;

static Flow begin_try(Task *task, void *frame);

/* A later step may have captured or added a secret that an earlier one printed. */
static void mask_again(Run *run, SceneTry *scene_try) {
    for (size_t i = 0; i + 1 < scene_try->records.count; i++) {
        StepRecord *step = &scene_try->records.items[i];
        const char **texts[] = {&step->message, &step->expected, &step->actual,
                                &step->diff,    &step->out,      &step->err};
        for (size_t text = 0; text < COUNT_OF(texts); text++)
            *texts[text] = secrets_mask(run->secrets, &run->arena, *texts[text]);
    }
}

static const Scope *narrow(Arena *arena, const SceneTry *scene_try) {
    const SceneExtras *extras = scene_try->scene_run->scene->extras;
    if (!extras->narrows_exports)
        return scene_try->captured;
    const Scope *exports = NULL;
    for (size_t i = 0; i < extras->exports.count; i++) {
        const char *name = extras->exports.items[i]->text;
        const Value *value = scope_get(scene_try->scope, name);
        exports = value ? scope_set(arena, exports, name, value) : exports;
    }
    return exports;
}

static const Scope *with_own_instance(Arena *arena, const Debt *debt) {
    int64_t entry = debt->row.services ? BUILT_ON_UNKEPT_SERVICE : BUILT_ON_UNKEPT;
    return scope_set(arena, debt->opener.reuse.built_on, debt->key, value_integer(arena, entry));
}

static Flow finish(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    SceneTry *scene_try = &steps->scene_try;
    const SceneRun *scene_run = scene_try->scene_run;
    SceneRecord *record = steps->record;
    bool passed = record->status == STATUS_PASSED;
    Debt *debt = scene_try->debt;
    bool must_close = !passed && debt_is_owed_always(debt);
    if (passed)
        debt = debt_open(run, scene_run, debt, scene_try->scope, scene_try->captured);
    else if (!must_close)
        debt_abort(run, debt);
    if (passed && steps->attempt.is_check) {
        Micros saved = steps->attempt.saves - (loop_now(run->loop) - run->began - record->start);
        record->status = STATUS_REUSED;
        record->saved = saved > 0 ? saved : 0;
    }
    if (secrets_longest(run->secrets))
        mask_again(run, scene_try);
    attachments_finish(&scene_try->attachments, run->secrets);
    record->flaky = passed && scene_try->was_retried;
    record->tolerated = record->status == STATUS_FAILED && steps->attempt.has_fallback &&
                        !scene_run_is_cancelled(run, scene_run);
    record->attempts = scene_try->attempt;
    record->steps = ARENA_KEEP(&run->arena, scene_try->records);
    record->step_count = scene_try->records.count;
    record->artifacts = workspace_take_artifacts(run->workspace, task->slot,
                                                 (scene_try->debt && scene_try->debt->resources) ||
                                                     scene_try->captured);
    *steps->outcome = events_end_scene(run, scene_run, record);
    steps->outcome->skip_cause = record->status == STATUS_SKIPPED ? SKIP_BY_STEP : SKIP_NONE;
    steps->outcome->exports = passed ? narrow(&run->arena, scene_try) : scene_try->captured;
    steps->outcome->built_on =
        passed && debt ? with_own_instance(&run->arena, debt) : scene_run->reuse.built_on;
    steps->outcome->was_closed = must_close;
    VEC_FREE(scene_try->records);
    Stage stage = scene_run->stage;
    task_return(task);
    return must_close ? debt_pay(task, debt, stage, NULL) : FLOW_GO;
}

static Flow pause_before_retry(Task *task, void *frame) {
    const SceneRun *scene_run = ((Steps *)frame)->scene_try.scene_run;
    task_go(task, begin_try);
    return task_pause(task, scene_run, scene_run->scene->extras->retry.interval);
}

static Flow retry_or_finish(Task *task, void *frame) {
    Steps *steps = frame;
    const SceneRun *scene_run = steps->scene_try.scene_run;
    if (steps->scene_try.is_last_try || steps->record->status == STATUS_SKIPPED ||
        scene_run_is_cancelled(task->run, scene_run))
        return task_go(task, finish);
    steps->scene_try.was_retried = true;
    task_go(task, pause_before_retry);
    Debt *debt = steps->scene_try.debt;
    if (!debt_is_owed_always(debt))
        return FLOW_GO;
    steps->scene_try.debt = NULL;
    return debt_pay(task, debt, scene_run->stage, NULL);
}

static void warn_if_half_open(Run *run, Steps *steps) {
    const SceneTry *scene_try = &steps->scene_try;
    if (!scene_try->debt || !scene_try->debt->closer || steps->has_warned)
        return;
    const char *what_happened = NULL;
    if (scene_run_is_cancelled(run, scene_try->scene_run))
        what_happened = "was cut off midway";
    else if (steps->next_step > 1)
        what_happened = "stopped after a step had passed";
    for (size_t i = 0; !what_happened && i < scene_try->records.count; i++)
        if (text_equal(scene_try->records.items[i].outcome, "timed_out"))
            what_happened = "timed out";
    if (what_happened)
        debt_warn_of_half_open(run, &scene_try->debt->row, what_happened);
    steps->has_warned = what_happened != NULL;
}

/* Ends a try that did not pass. Unless the closer is owed always, it does not run, but what the
 * steps started must not stay. */
static Flow end_try(Task *task, Steps *steps, Status status, const char *reason) {
    steps->record->status = status;
    steps->record->reason = reason;
    task_go(task, retry_or_finish);
    if (debt_is_owed_always(steps->scene_try.debt))
        return FLOW_GO;
    warn_if_half_open(task->run, steps);
    return debt_release(task, steps->scene_try.debt, NULL);
}

static Flow run_next_step(Task *task, void *frame) {
    Steps *steps = frame;
    SceneTry *scene_try = &steps->scene_try;
    const Scene *scene = scene_try->scene_run->scene;
    const StepRecord *last = steps->next_step ? &VEC_LAST(scene_try->records) : NULL;
    if (last && last->status != STATUS_PASSED)
        return end_try(task, steps, last->status, last->message);
    if (steps->next_step == scene->step_count) {
        steps->record->status = STATUS_PASSED;
        steps->record->reason = scene_try->scene_run->reuse.miss;
        return task_go(task, finish);
    }
    debt_note_variables(task->run, scene_try->debt, scene_try->scope, scene_try->captured);
    if (scene_run_is_cancelled(task->run, scene_try->scene_run))
        return end_try(task, steps, STATUS_FAILED, halt_reason(task->run));
    return perform_step(task, scene_try, &scene->steps[steps->next_step++]);
}

static Flow begin_try(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    SceneTry *scene_try = &steps->scene_try;
    const SceneExtras *extras = scene_try->scene_run->scene->extras;
    scene_try->captured = steps->attempt.prepared;
    scene_try->scope =
        scope_overlay(&run->arena, scene_try->scene_run->visible, scene_try->captured);
    scene_try->is_last_try = scene_try->attempt++ == extras->retry.times;
    scene_try->deadline = extras->timeout ? loop_now(run->loop) + extras->timeout : 0;
    if (!scene_try->debt)
        scene_try->debt = debt_announce(task, scene_try->scene_run, scene_try->scope);
    steps->next_step = 0;
    return task_go(task, run_next_step);
}

Flow perform_steps(Task *task, Attempt attempt, Outcome *outcome) {
    Steps *steps = TASK_PUSH(task, Steps, begin_try);
    steps->attempt = attempt;
    steps->outcome = outcome;
    steps->scene_try.scene_run = attempt.scene_run;

    steps->record = events_begin_scene(task, attempt.scene_run);
    steps->record->chain = attempt.chain;
    return FLOW_GO;
}
