#include "run/scene/steps.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/closing/close.h"
#include "run/records/scene_record.h"
#include "run/scene/control.h"
#include "run/shell/shell.h"

typedef struct Steps {
    Frame frame;
    StepsOptions options;
    SceneRun scene_run;
    Outcome *outcome;
    SceneRecord *record;
    SceneAttempt scene_attempt;
    size_t step, next_step; /* the indices of the latest step and the next */
    size_t first_record;    /* of this attempt */
    bool has_warned;        /* that an attempt was left half open */
} Steps;

static Flow begin_attempt(Task *task, void *frame);

/* A later step may have captured or added a secret that an earlier one printed. */
static void mask_again(Run *run, SceneAttempt *scene_attempt) {
    for (size_t i = 0; i < scene_attempt->records.count; i++) {
        StepRecord *step = &scene_attempt->records.items[i];
        const char **texts[] = {&step->message, &step->expected, &step->actual,
                                &step->diff,    &step->out,      &step->err};
        for (size_t text = 0; text < COUNT_OF(texts); text++)
            *texts[text] = secrets_mask(run->secrets, &run->arena, *texts[text]);
    }
}

static const Scope *narrow(Arena *arena, const SceneAttempt *scene_attempt) {
    const SceneExtras *extras = scene_attempt->scene_run->scene->extras;
    if (!extras->narrows_exports)
        return scene_attempt->captured;
    const Scope *exports = NULL;
    for (size_t i = 0; i < extras->exports.count; i++) {
        const char *name = extras->exports.items[i]->text;
        const Value *value = scope_get(scene_attempt->scope, name);
        exports = value ? scope_set(arena, exports, name, value) : exports;
    }
    return exports;
}

/* Adds the debt's instance to what a scene stands on. */
static const Scope *with_instance(Arena *arena, const Scope *built_on, const Debt *debt) {
    if (!debt || (!debt->row.services && scope_get(built_on, debt->key)))
        return built_on;
    int64_t entry = debt->row.services ? BUILT_ON_UNKEPT_SERVICE : BUILT_ON_UNKEPT;
    return scope_set(arena, built_on, debt->key, value_integer(arena, entry));
}

/* After an attempt that did not pass: a closer that is owed always, and then what calls and `defer`
 * owe.
 */
static Flow close_failed_attempt(Task *task, SceneAttempt *scene_attempt, bool closes_calls) {
    Run *run = task->run;
    DebtList *list = ARENA_NEW(&run->arena, DebtList);
    if (closes_calls)
        debts_move(run, &scene_attempt->openings.earlier, NULL, list);
    if (debt_is_owed_always(scene_attempt->openings.own)) {
        debt_file(scene_attempt->openings.own, list);
        scene_attempt->openings.own = NULL;
    }
    return debts_close(task, list, scene_attempt->scene_run->stage, NULL);
}

/* What a failed test's calls opened stays for its after_each hooks, and a failed call's closes with
 * its caller. Anything else closes at once, since another chain may be about to open the same. */
static bool calls_outlast_failure(const Steps *steps) {
    const SceneRun *scene_run = steps->scene_attempt.scene_run;
    const DebtList *own = scene_run->cleanup.own_debts;
    return !steps->options.has_fallback &&
           (scene_run->call || (role_is_test(scene_run->role) && own && own->node));
}

static Flow finish(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    SceneAttempt *scene_attempt = &steps->scene_attempt;
    const SceneRun *scene_run = scene_attempt->scene_run;
    SceneRecord *record = steps->record;
    bool passed = record->status == STATUS_PASSED;
    Debt *debt = scene_attempt->openings.own;
    bool must_close = !passed && debt_is_owed_always(debt);
    bool hands_calls_on = passed || calls_outlast_failure(steps);
    const Scope *built_on = scene_attempt->built_on;
    for (const Debt *at = scene_attempt->openings.earlier.newest; at; at = at->older)
        built_on = with_instance(&run->arena, built_on, at);
    bool may_write_later = (debt && debt->resources) || scene_attempt->captured ||
                           scene_attempt->openings.earlier.newest;
    if (passed && debt)
        debt_note_parts(run, debt, &scene_attempt->openings.earlier);
    if (hands_calls_on)
        debts_move(run, &scene_attempt->openings.earlier, NULL, scene_run->cleanup.own_debts);
    if (passed)
        debt = debt_open(run, scene_run, debt, scene_attempt->scope, scene_attempt->captured);
    else if (!must_close)
        debt_abort(run, debt);
    if (passed && steps->options.is_check) {
        Micros saved = steps->options.saves - (loop_now(run->loop) - run->began - record->start);
        record->status = STATUS_REUSED;
        record->saved = saved > 0 ? saved : 0;
    }
    if (secrets_longest(run->secrets))
        mask_again(run, scene_attempt);
    attachments_finish(&scene_attempt->attachments);
    record->flaky = passed && scene_attempt->was_retried;
    record->tolerated = record->status == STATUS_FAILED && steps->options.has_fallback &&
                        !scene_run_is_cancelled(run, scene_run);
    record->attempts = scene_attempt->number;
    record->steps = ARENA_KEEP(&run->arena, scene_attempt->records);
    record->step_count = scene_attempt->records.count;
    if (scene_run->call)
        scene_run->call->verdict = scene_attempt->verdict;
    else
        record->artifacts = workspace_take_artifacts(run->workspace, task->slot, may_write_later);
    *steps->outcome = record_end(run, scene_run, record);
    steps->outcome->skip_cause = record->status == STATUS_SKIPPED ? SKIP_BY_STEP : SKIP_NONE;
    steps->outcome->exports = passed ? narrow(&run->arena, scene_attempt) : scene_attempt->captured;
    steps->outcome->built_on = with_instance(&run->arena, built_on, passed ? debt : NULL);
    if (scene_run->usage && !scene_run->usage->only_reports)
        steps->outcome->usage = scene_run->usage;
    steps->outcome->was_closed = must_close;
    VEC_FREE(scene_attempt->records);
    if (passed)
        return task_return(task);
    task_go(task, task_end);
    return close_failed_attempt(task, scene_attempt, !hands_calls_on);
}

static Flow pause_before_retry(Task *task, void *frame) {
    const SceneRun *scene_run = ((Steps *)frame)->scene_attempt.scene_run;
    task_go(task, begin_attempt);
    return task_pause(task, scene_run, scene_run->scene->extras->retry.interval);
}

static TestRepeat repeat_of(const Run *run, const SceneRun *scene_run) {
    return scene_run->stage == STAGE_MAIN && scene_run_is_planned(run->plan, scene_run)
               ? run->options->repeat
               : (TestRepeat){0};
}

static bool has_timed_out(const SceneAttempt *scene_attempt, size_t first_record) {
    for (size_t i = first_record; i < scene_attempt->records.count; i++)
        if (text_equal(scene_attempt->records.items[i].outcome, "timed_out"))
            return true;
    return false;
}

/* Whether the attempt that has just ended is followed by another. */
static bool tries_again(Run *run, const Steps *steps) {
    const SceneAttempt *scene_attempt = &steps->scene_attempt;
    TestRepeat repeat = repeat_of(run, scene_attempt->scene_run);
    Status status = steps->record->status;
    if (scene_run_is_cancelled(run, scene_attempt->scene_run) ||
        (repeat.mode && scene_attempt->number >= repeat.tries))
        return false;
    switch (repeat.mode) {
    case REPEAT_UNTIL_FAIL:
        return status == STATUS_PASSED;
    case REPEAT_UNTIL_PASS:
        return status != STATUS_PASSED;
    case REPEAT_AFTER_TIMEOUT:
        return has_timed_out(scene_attempt, steps->first_record);
    case REPEAT_NEVER:
        break;
    }
    return status == STATUS_FAILED && !scene_attempt->is_last;
}

static Flow retry_or_finish(Task *task, void *frame) {
    Steps *steps = frame;
    if (!tries_again(task->run, steps))
        return task_go(task, finish);
    steps->scene_attempt.was_retried = true;
    task_go(task, pause_before_retry);
    return close_failed_attempt(task, &steps->scene_attempt, true);
}

static bool leaves_nothing(const Step *step) {
    static const char *const acts[] = {"let", "assert", "sleep", "free_port"};
    for (size_t i = 0; step->kind == ACT_PLUGIN && i < COUNT_OF(acts); i++)
        if (!step->declared->plugin->path && text_equal(step->declared->name, acts[i]))
            return true;
    return step->kind == ACT_DEFER;
}

/* Whether a step before the latest could have made something to close. */
static bool may_have_opened(const Scene *scene, size_t latest) {
    for (size_t i = 0; i < latest; i += 1 + scene->steps[i].deferred_count)
        if (!leaves_nothing(&scene->steps[i]))
            return true;
    return false;
}

static void warn_if_half_open(Run *run, Steps *steps) {
    const SceneAttempt *scene_attempt = &steps->scene_attempt;
    if (!scene_attempt->openings.own || !scene_attempt->openings.own->closer || steps->has_warned)
        return;
    const char *what_happened = NULL;
    if (scene_run_is_cancelled(run, scene_attempt->scene_run))
        what_happened = "was cut off midway";
    else if (may_have_opened(scene_attempt->scene_run->scene, steps->step))
        what_happened = "stopped after a step had passed";
    else if (has_timed_out(scene_attempt, 0))
        what_happened = "timed out";
    DebtRow row = scene_attempt->openings.own->row;
    row.opener.scene = scene_attempt->scene_run->scene->name;
    if (what_happened)
        debt_warn_of_half_open(run, &row, what_happened);
    steps->has_warned = what_happened != NULL;
}

/* Ends an attempt that did not pass. Unless the closer is owed always, it does not run, but what
 * the steps started must not stay. */
static Flow end_attempt(Task *task, Steps *steps, Status status, const char *reason) {
    steps->record->status = status;
    steps->record->reason = reason;
    task_go(task, retry_or_finish);
    if (debt_is_owed_always(steps->scene_attempt.openings.own))
        return FLOW_GO;
    warn_if_half_open(task->run, steps);
    return debt_release(task, steps->scene_attempt.openings.own, NULL);
}

static Flow run_next_step(Task *task, void *frame) {
    Steps *steps = frame;
    SceneAttempt *scene_attempt = &steps->scene_attempt;
    const Scene *scene = scene_attempt->scene_run->scene;
    const StepRecord *last = steps->next_step ? &scene_attempt->last : NULL;
    if (last && last->status == STATUS_FAILED && scene_attempt->failure_counts &&
        !scene_attempt->was_debugged)
        debug_failed_step(task, scene_attempt->scene_run, scene_attempt->last_scope,
                          &scene->steps[steps->step], scene_attempt->records);
    if (last && (last->status != STATUS_PASSED || steps->next_step < scene->step_count))
        debt_note_variables(task->run, scene_attempt->openings.own, scene_attempt->scope,
                            scene_attempt->captured);
    if (last && last->status != STATUS_PASSED)
        return end_attempt(task, steps, last->status, last->message);
    if (steps->next_step == scene->step_count) {
        steps->record->status = STATUS_PASSED;
        steps->record->reason = scene_attempt->scene_run->reuse.miss;
        return task_go(task, tries_again(task->run, steps) ? begin_attempt : finish);
    }
    const Step *step = &scene->steps[steps->next_step];
    /* A signal must not come between a step that has passed and the `defer` that undoes it. */
    if (scene_run_is_cancelled(task->run, scene_attempt->scene_run) &&
        !(last && step->kind == ACT_DEFER))
        return end_attempt(task, steps, STATUS_FAILED, task->run->halt_reason);
    steps->step = steps->next_step;
    steps->next_step += 1 + step->deferred_count;
    return perform_controlled_step(task, scene_attempt, step);
}

static Flow begin_attempt(Task *task, void *frame) {
    Steps *steps = frame;
    Run *run = task->run;
    SceneAttempt *scene_attempt = &steps->scene_attempt;
    const SceneExtras *extras = scene_attempt->scene_run->scene->extras;
    scene_attempt->captured = steps->options.prepared;
    scene_attempt->scope =
        scope_overlay(&run->arena, scene_attempt->scene_run->visible, scene_attempt->captured);
    TestRepeat repeat = repeat_of(run, scene_attempt->scene_run);
    scene_attempt->is_last =
        scene_attempt->number++ == (repeat.mode ? repeat.tries - 1 : extras->retry.times) ||
        repeat.mode == REPEAT_UNTIL_FAIL;
    steps->first_record = scene_attempt->records.count;
    scene_attempt->failure_counts = scene_attempt->is_last && !steps->options.has_fallback &&
                                    scene_run_failure_counts(scene_attempt->scene_run);
    scene_attempt->built_on = scene_attempt->scene_run->reuse.built_on;
    scene_attempt->limit = scene_attempt->scene_run->limit;
    Micros deadline = loop_now(run->loop) + extras->timeout;
    if (extras->timeout &&
        (!scene_attempt->limit.deadline || deadline < scene_attempt->limit.deadline))
        scene_attempt->limit = (TimeLimit){deadline, extras->timeout};
    if (!scene_attempt->openings.own)
        scene_attempt->openings.own =
            debt_announce(task, scene_attempt->scene_run, scene_attempt->scope);
    steps->step = steps->next_step = 0;
    return task_go(task, run_next_step);
}

Usage *scene_run_record_usage(Run *run, SceneRun *scene_run) {
    const Scene *scene = scene_run->scene;
    const Scenario *scenario = scene_run->scenario_run->scenario;
    RunWatcher *watcher = run->options->watcher;
    bool is_needed = scene_opens(scene) || scene->extras->fixtures_setup.count;
    if (scene_run->usage ? is_needed && scene_run->usage->only_reports : is_needed || watcher) {
        scene_run->usage = usage_new(project_open(&run->arena, scenario, scene, NULL));
        scene_run->usage->only_reports = !is_needed;
    }
    if (watcher && !scene_run->usage->report.receiver)
        usage_report_to(scene_run->usage, &watcher->uses, scenario, scene);
    return scene_run->usage;
}

Flow perform_steps(Task *task, StepsOptions options, Outcome *outcome) {
    if (shell_replaces(task->run, options.scene_run)) {
        *outcome = shell_replace_steps(task, options.scene_run, options.prepared);
        return FLOW_GO;
    }
    Steps *steps = TASK_PUSH(task, Steps, begin_attempt);
    steps->options = options;
    steps->outcome = outcome;
    steps->scene_run = *options.scene_run;
    steps->frame.usage = scene_run_record_usage(task->run, &steps->scene_run);
    steps->scene_attempt.scene_run = &steps->scene_run;
    steps->scene_attempt.attachments = (Attachments){
        .workspace = task->run->workspace, task->slot, task->run->secrets, &task->run->arena};

    steps->record = record_begin(task, options.scene_run);
    steps->record->chain = options.chain;
    return FLOW_GO;
}
