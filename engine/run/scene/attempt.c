#include "run/scene/attempt.h"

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

static Flow finish(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    SceneTry *scene_try = &steps->scene_try;
    const SceneRun *scene_run = scene_try->scene_run;
    SceneRecord *record = steps->record;
    bool passed = record->status == STATUS_PASSED;
    if (passed)
        debt_open(run, scene_run, scene_try->debt, scene_try->scope);
    else
        debt_abort(run, scene_run, scene_try->debt);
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
    steps->outcome->built_on = scene_run->reuse.built_on;
    VEC_FREE(scene_try->records);
    return task_return(task);
}

static Flow retry_or_finish(Task *task, void *frame) {
    Steps *steps = frame;
    const SceneRun *scene_run = steps->scene_try.scene_run;
    if (steps->scene_try.is_last_try || steps->record->status == STATUS_SKIPPED ||
        scene_run_is_cancelled(task->run, scene_run))
        return task_go(task, finish);
    steps->scene_try.was_retried = true;
    task_go(task, begin_try);
    return task_pause(task, scene_run, scene_run->scene->extras->retry.interval);
}

/* Ends a try that did not pass. No closer is owed, but what the steps started must not stay. */
static Flow end_try(Task *task, Steps *steps, Status status, const char *reason) {
    steps->record->status = status;
    steps->record->reason = reason;
    task_go(task, retry_or_finish);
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
    steps->next_step = 0;
    return task_go(task, run_next_step);
}

Flow perform_steps(Task *task, Attempt attempt, Outcome *outcome) {
    Steps *steps = TASK_PUSH(task, Steps, begin_try);
    steps->attempt = attempt;
    steps->outcome = outcome;
    steps->scene_try.scene_run = attempt.scene_run;
    steps->scene_try.debt = debt_announce(task->run, attempt.scene_run);
    steps->record = events_begin_scene(task, attempt.scene_run);
    steps->record->chain = attempt.chain;
    return FLOW_GO;
}
