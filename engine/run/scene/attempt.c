/* Runs a scene's own steps in order, again if it has retries, and records the scene. */
#include "run/cleanup/debt.h"
#include "run/events.h"
#include "run/scene/perform.h"
#include "run/workspace.h"

typedef struct Steps {
    Frame frame;
    Attempt attempt;
    Outcome *outcome;
    SceneRecord *record;
    Progress progress;
    size_t next_step;
} Steps;

static Flow begin_try(Task *task, void *frame);

/* A later step may have captured or added a secret that an earlier one printed. */
static void mask_again(Run *run, Progress *progress) {
    for (size_t i = 0; i + 1 < progress->records.count; i++) {
        StepRecord *step = &progress->records.items[i];
        const char **texts[] = {&step->message, &step->expected, &step->actual,
                                &step->diff,    &step->out,      &step->err};
        for (size_t text = 0; text < COUNT_OF(texts); text++)
            *texts[text] = secrets_mask(run->secrets, &run->arena, *texts[text]);
    }
}

static const Scope *narrow(Arena *arena, const Progress *progress) {
    const SceneExtras *extras = progress->call->scene->extras;
    if (!extras->narrows_exports)
        return progress->captured;
    const Scope *exports = NULL;
    for (size_t i = 0; i < extras->exports.count; i++) {
        const char *name = extras->exports.items[i]->text;
        const Value *value = scope_get(progress->scope, name);
        exports = value ? scope_set(arena, exports, name, value) : exports;
    }
    return exports;
}

static Flow finish(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    Progress *progress = &steps->progress;
    const Call *call = progress->call;
    SceneRecord *record = steps->record;
    bool passed = record->status == STATUS_PASSED;
    if (passed)
        debt_open(run, call, progress->debt, progress->scope);
    else
        debt_abort(run, call, progress->debt);
    if (passed && steps->attempt.is_check) {
        Micros saved = steps->attempt.saves - (loop_now(run->loop) - run->began - record->start);
        record->status = STATUS_REUSED;
        record->saved = saved > 0 ? saved : 0;
    }
    if (secrets_longest(run->secrets))
        mask_again(run, progress);
    attachments_finish(&progress->attachments, run->secrets);
    record->flaky = passed && progress->was_retried;
    record->tolerated = record->status == STATUS_FAILED && steps->attempt.has_fallback &&
                        !call_is_cancelled(run, call);
    record->attempts = progress->attempt;
    record->steps = ARENA_KEEP(&run->arena, progress->records);
    record->step_count = progress->records.count;
    record->artifacts = workspace_take_artifacts(run->workspace, task->slot,
                                                 (progress->debt && progress->debt->resources) ||
                                                     progress->captured);
    *steps->outcome = events_end_scene(run, call, record);
    steps->outcome->exports = passed ? narrow(&run->arena, progress) : progress->captured;
    steps->outcome->grounds = call->grounds;
    VEC_FREE(progress->records);
    return task_return(task);
}

static Flow retry_or_finish(Task *task, void *frame) {
    Steps *steps = frame;
    const Call *call = steps->progress.call;
    if (steps->progress.is_last_try || steps->record->status == STATUS_SKIPPED ||
        call_is_cancelled(task->run, call))
        return task_go(task, finish);
    steps->progress.was_retried = true;
    task_go(task, begin_try);
    return task_pause(task, call, call->scene->extras->retry.interval);
}

/* Its closer is not owed, but what its steps started must not stay. */
static Flow end_try(Task *task, Steps *steps, Status status, const char *reason) {
    steps->record->status = status;
    steps->record->reason = reason;
    task_go(task, retry_or_finish);
    return debt_release(task, steps->progress.debt, NULL);
}

static Flow run_next_step(Task *task, void *frame) {
    Steps *steps = frame;
    Progress *progress = &steps->progress;
    const Scene *scene = progress->call->scene;
    const StepRecord *last = steps->next_step ? &VEC_LAST(progress->records) : NULL;
    if (last && last->status != STATUS_PASSED)
        return end_try(task, steps, last->status, last->message);
    if (steps->next_step == scene->step_count) {
        steps->record->status = STATUS_PASSED;
        steps->record->reason = progress->call->miss;
        return task_go(task, finish);
    }
    if (call_is_cancelled(task->run, progress->call))
        return end_try(task, steps, STATUS_FAILED, task->run->halt_reason);
    return perform_step(task, progress, &scene->steps[steps->next_step++]);
}

static Flow begin_try(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    Progress *progress = &steps->progress;
    const SceneExtras *extras = progress->call->scene->extras;
    progress->captured = steps->attempt.prepared;
    progress->scope = scope_overlay(&run->arena, progress->call->visible, progress->captured);
    progress->is_last_try = progress->attempt++ == extras->retry.times;
    progress->deadline = extras->timeout ? loop_now(run->loop) + extras->timeout : 0;
    steps->next_step = 0;
    return task_go(task, run_next_step);
}

Flow perform_steps(Task *task, Attempt attempt, Outcome *outcome) {
    Steps *steps = TASK_PUSH(task, Steps, begin_try);
    steps->attempt = attempt;
    steps->outcome = outcome;
    steps->progress.call = attempt.call;
    steps->progress.debt = debt_announce(task->run, attempt.call);
    steps->record = events_begin_scene(task, attempt.call);
    steps->record->chain = attempt.chain;
    return FLOW_GO;
}
