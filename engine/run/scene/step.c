#include "run/scene/step.h"

#include "base/text.h"
#include "run/acts/command.h"
#include "run/acts/plugin_act.h"
#include "run/acts/service.h"
#include "run/acts/step_name.h"
#include "run/acts/verdict.h"
#include "run/closing/called_closer.h"
#include "run/closing/close.h"
#include "run/scene/call.h"
#include "scenario/model/deferred.h"
#include "step/variables/template.h"

#include <string.h>

#define DEFAULT_TIMEOUT (30 * MINUTE)
#define SHORTEST_WAITING_TIMEOUT (10 * SECOND)
/* Bytes that a record keeps of each end. */
enum { SHORT_OUTPUT = 2 * 1024, LONG_OUTPUT = 16 * 1024, MESSAGE_END = 1024 };

typedef struct Waiting {
    Micros began;
    int64_t attempts;
} Waiting;

static bool expands(StepAttempt *attempt, const Value *written) {
    return !written || template_expand(&attempt->arena, written, attempt->scope, &(Fault){0});
}

/* Every attempt sees the same variables, so one that is undefined stays so. */
static bool lacks_variable(StepAttempt *attempt) {
    const Step *step = attempt->step;
    if (!expands(attempt, step->expect) || !expands(attempt, step->capture))
        return true;
    if (!text_equal(attempt->outcome, "not_started"))
        return false;
    bool is_script = step->kind != ACT_PLUGIN && value_is_scalar(step->argument);
    return (!is_script && !expands(attempt, step->argument)) ||
           !expands(attempt, step->arguments) ||
           !expands(attempt, value_get_option(step->definition, "env")) ||
           !expands(attempt, value_get_option(step->definition, "cwd")) ||
           !expands(attempt, value_get_option(step->definition, "stdin"));
}

/* Call it after each failed attempt. Gives the pause before the next one; or -1 if there is none,
 * and then adds to the verdict how long the step waited. `scene_deadline` may be 0. */
static Micros eventually_next_pause(Run *run, StepAttempt *attempt, Waiting *waiting,
                                    Micros scene_deadline) {
    Eventually eventually = attempt->step->eventually;
    if (!eventually.within || scene_run_is_cancelled(run, attempt->scene_run) ||
        lacks_variable(attempt))
        return -1;
    waiting->attempts++;
    waiting->began += attempt->queued_for;
    Micros now = loop_now(run->loop);
    Micros left = waiting->began + eventually.within - now;
    Micros pause = left < eventually.interval ? left : eventually.interval;
    const char *cause = "";
    if (attempt->verdict.crash)
        cause = "; a crash ends the wait";
    else if (left > 0 && scene_deadline && now + pause >= scene_deadline)
        cause = "; the scene's timeout ends the wait";
    else if (left > 0)
        return pause;
    attempt->verdict.why.message =
        arena_format(&attempt->arena, "%s (waited %s, %lld attempt%s%s)",
                     attempt->verdict.why.message, duration_text(now - waiting->began).text,
                     (long long)waiting->attempts, waiting->attempts == 1 ? "" : "s", cause);
    return -1;
}

typedef struct StepFrame {
    Frame frame;
    SceneAttempt *scene_attempt;
    const Step *step;
    int32_t retries;             /* used so far */
    Waiting waiting;             /* starts anew with each retry */
    Micros began;                /* of the retry, with all its waiting */
    Micros pause;                /* before the next attempt of `eventually` */
    const Resource *held_before; /* the scene's newest resource before this step */
    const Debt *opened_before;   /* the newest of the scene's earlier openings */
    size_t attached_before;      /* the count of attachments before this retry */
    StepAttempt attempt;
} StepFrame;

static Flow begin_retry(Task *task, void *frame);
static Flow begin_attempt(Task *task, void *frame);

static void keep_exports(Run *run, SceneAttempt *scene_attempt, const ValueVec *exports) {
    for (size_t i = 0; i + 1 < exports->count; i += 2) {
        const char *name = arena_strdup(&run->arena, exports->items[i]->text);
        const Value *value = value_copy(&run->arena, exports->items[i + 1]);
        scene_attempt->captured = scope_set(&run->arena, scene_attempt->captured, name, value);
        scene_attempt->scope = scope_set(&run->arena, scene_attempt->scope, name, value);
    }
}

static bool may_retry(const Run *run, const StepFrame *self) {
    const SceneAttempt *scene_attempt = self->scene_attempt;
    return self->retries < self->step->retry.times &&
           !scene_run_is_cancelled(run, scene_attempt->scene_run) &&
           (!scene_attempt->limit.deadline || loop_now(run->loop) < scene_attempt->limit.deadline);
}

static StepRecord make_record(Run *run, const StepFrame *self) {
    const StepAttempt *attempt = &self->attempt;
    const Fault *fault = &attempt->verdict.why;
    Status status = verdict_status(attempt->verdict.kind);
    bool is_final_failure =
        status == STATUS_FAILED && !may_retry(run, self) && self->scene_attempt->is_last;
    size_t each_end =
        is_final_failure || run->options->keeps_long_output ? LONG_OUTPUT : SHORT_OUTPUT;
    StepRecord record = {.name = step_name_for_record(&run->arena, run->secrets, self->step),
                         .act = self->step->act->text,
                         .status = status,
                         .outcome = attempt->outcome,
                         .exit_code = attempt->exit_code,
                         .attempt = self->scene_attempt->number + self->retries,
                         .duration = loop_now(run->loop) - self->began,
                         .file = attempt->scene_run->scene->place.source->path,
                         .line =
                             fault->at && fault->at->line ? fault->at->line : self->step->act->line,
                         .out = excerpt_output(&run->arena, run->secrets, &attempt->out, each_end),
                         .err = excerpt_output(&run->arena, run->secrets, &attempt->err, each_end)};
    const SceneExtras *extras = attempt->scene_run->scene->extras;
    if (extras->origin_file) {
        record.file = extras->origin_file;
        record.line = extras->origin_line;
    }
    if (fault->message)
        record.message = excerpt_text(&run->arena, run->secrets, fault->message,
                                      strlen(fault->message), MESSAGE_END);
    if (status == STATUS_FAILED) {
        Comparison comparison = excerpt_comparison(&run->arena, run->secrets, fault);
        record.expected = comparison.expected;
        record.actual = comparison.actual;
        record.diff = comparison.diff;
    }
    return record;
}

static void add_records(Run *run, StepFrame *self) {
    SceneAttempt *scene_attempt = self->scene_attempt;
    scene_attempt_add_record(run, scene_attempt, make_record(run, self));
    if (text_equal(self->attempt.outcome, "left_out"))
        scene_attempt->last.status = STATUS_PASSED;
    for (size_t i = 0; i < self->attempt.called.count; i++)
        VEC_PUSH(scene_attempt->records, self->attempt.called.items[i]);
}

static Flow pause_before_retry(Task *task, void *frame) {
    StepFrame *self = frame;
    Micros pause = self->step->retry.interval;
    Micros left = self->scene_attempt->limit.deadline - loop_now(task->run->loop);
    self->retries++;
    self->scene_attempt->was_retried = true;
    task_go(task, begin_retry);
    return task_pause(task, self->scene_attempt->scene_run,
                      self->scene_attempt->limit.deadline && left < pause ? left : pause);
}

static Flow pause_while_waiting(Task *task, void *frame) {
    StepFrame *self = frame;
    task_go(task, begin_attempt);
    return task_pause(task, self->scene_attempt->scene_run, self->pause);
}

static Flow close_what_attempt_owes(Task *task, void *frame) {
    StepFrame *self = frame;
    DebtList *newer = ARENA_NEW(&task->run->arena, DebtList);
    debts_move(task->run, &self->scene_attempt->openings.earlier, self->opened_before, newer);
    task_go(task, self->pause >= 0 ? pause_while_waiting : pause_before_retry);
    return debts_close(task, newer, self->scene_attempt->scene_run->stage, NULL);
}

static Flow after_act(Task *task, void *frame) {
    StepFrame *self = frame;
    Run *run = task->run;
    StepAttempt *attempt = &self->attempt;
    if (self->scene_attempt->limit.deadline)
        self->scene_attempt->limit.deadline += attempt->queued_for;
    verdict_decide(run, attempt);
    Status status = verdict_status(attempt->verdict.kind);
    self->scene_attempt->verdict = attempt->verdict.kind;
    if (status == STATUS_PASSED) {
        keep_exports(run, self->scene_attempt, &attempt->exports);
        task->unit.notes = scope_overlay(&run->arena, task->unit.notes, attempt->notes);
    }
    self->pause = status == STATUS_FAILED
                      ? eventually_next_pause(run, attempt, &self->waiting,
                                              self->scene_attempt->limit.deadline)
                      : -1;
    bool waits = self->pause >= 0;
    if (attempt->details.total && (status == STATUS_FAILED || run->options->keeps_long_output)) {
        const char *details =
            excerpt_output(&attempt->arena, run->secrets, &attempt->details, LONG_OUTPUT);
        output_add(&attempt->out, details, strlen(details));
    }
    if (waits)
        attachments_discard(attempt->attachments, self->attached_before);
    else
        add_records(run, self);
    VEC_FREE(attempt->called);
    output_free(&attempt->details);
    output_free(&attempt->out);
    output_free(&attempt->err);
    VEC_FREE(attempt->exports);
    arena_free(&attempt->arena);
    if (!waits && (status != STATUS_FAILED || !may_retry(run, self)))
        return task_return(task);
    task_go(task, close_what_attempt_owes);
    return debt_release(task, self->scene_attempt->openings.own, self->held_before);
}

/* An attempt that hangs must not hold a short wait up for long. */
static Micros default_timeout(const Step *step) {
    Micros within = step->eventually.within;
    if (!within)
        return DEFAULT_TIMEOUT;
    return within > SHORTEST_WAITING_TIMEOUT ? within : SHORTEST_WAITING_TIMEOUT;
}

/* A scene's timeout replaces the default, and cuts a step's own short. */
static void set_deadline(const Run *run, StepFrame *self) {
    StepAttempt *attempt = &self->attempt;
    Micros scene_deadline = self->scene_attempt->limit.deadline;
    attempt->timeout = self->step->timeout ? self->step->timeout : run->options->step_timeout;
    attempt->timeout = attempt->timeout ? attempt->timeout : default_timeout(self->step);
    attempt->deadline = loop_now(run->loop) + attempt->timeout;
    if (scene_deadline && (!self->step->timeout || scene_deadline < attempt->deadline)) {
        attempt->timeout = self->scene_attempt->limit.timeout;
        attempt->deadline = scene_deadline;
    }
}

/* A scene that checks itself does not owe again what its kept state owes. */
static Flow defer_act(Run *run, StepAttempt *attempt) {
    const SceneRun *scene_run = attempt->scene_run;
    const Scene *deferred = deferred_scene(&run->arena, scene_run->scene, attempt->step);
    const DebtList *kept = scene_run->cleanup.checked;
    attempt->outcome = "deferred";
    if (!kept || !debts_have_deferred(kept, scene_run, deferred, attempt->scope))
        debt_defer(run, scene_run, attempt->openings, deferred, attempt->scope);
    return FLOW_GO;
}

static Flow begin_attempt(Task *task, void *frame) {
    StepFrame *self = frame;
    SceneAttempt *scene_attempt = self->scene_attempt;
    const Step *step = self->step;
    bool is_matched = step_reads_result(step) || step->kind == ACT_START;
    Output output = {.limit = is_matched ? OUTPUT_MATCH_LIMIT : OUTPUT_TAIL};
    self->attempt = (StepAttempt){.scene_run = scene_attempt->scene_run,
                                  .step = step,
                                  .scope = scene_attempt->scope,
                                  .openings = &scene_attempt->openings,
                                  .attachments = &scene_attempt->attachments,
                                  .outcome = "not_started",
                                  .exit_code = -1,
                                  .out = output,
                                  .err = output,
                                  .details = {.limit = OUTPUT_TAIL}};
    set_deadline(task->run, self);
    task_go(task, after_act);
    if (step->kind == ACT_DEFER)
        return defer_act(task->run, &self->attempt);
    if (attempt_must_stop(task->run, &self->attempt))
        return FLOW_GO;
    if (step->kind == ACT_CALL)
        return call_act(task, scene_attempt, &self->attempt, self->retries < step->retry.times);
    if (step->kind == ACT_PLUGIN)
        return plugin_act(task, &self->attempt);
    return step->kind == ACT_START ? service_act(task, &self->attempt)
                                   : command_act(task, &self->attempt);
}

static Flow begin_retry(Task *task, void *frame) {
    StepFrame *self = frame;
    self->began = loop_now(task->run->loop);
    self->waiting = (Waiting){.began = self->began};
    self->attached_before = self->scene_attempt->attachments.files.count;
    return begin_attempt(task, frame);
}

/* Such a closer runs before the services and folders that the scene has so far are released. */
static bool may_owe_closer(const Step *step) {
    if (step->kind == ACT_PLUGIN)
        return step->declared->flags & INSDOG_DEFERS;
    return step->opens && step->kind != ACT_START;
}

Flow perform_step(Task *task, SceneAttempt *scene_attempt, const Step *step) {
    StepFrame *self = TASK_PUSH(task, StepFrame, begin_retry);
    self->scene_attempt = scene_attempt;
    self->step = step;
    Openings *openings = &scene_attempt->openings;
    if (may_owe_closer(step) && openings->own && openings->own->resources)
        openings_set_aside(task->run, openings);
    self->opened_before = openings->earlier.newest;
    self->held_before = openings->own ? openings->own->resources : NULL;
    return FLOW_GO;
}

void scene_attempt_add_record(Run *run, SceneAttempt *scene_attempt, StepRecord record) {
    if (scene_attempt->item)
        record.name = arena_format(&run->arena, "%s [%s]", record.name, scene_attempt->item);
    if (scene_attempt->item && record.status == STATUS_FAILED)
        record.message =
            arena_format(&run->arena, "for %s: %s", scene_attempt->item, record.message);
    VEC_PUSH(scene_attempt->records, record);
    scene_attempt->last = record;
    scene_attempt->last_scope = scene_attempt->scope;
}
