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

#include <string.h>

#define DEFAULT_TIMEOUT (30 * MINUTE)
#define SHORTEST_WAITING_TIMEOUT (10 * SECOND)
/* Bytes that a record keeps of each end. */
enum { SHORT_OUTPUT = 2 * 1024, LONG_OUTPUT = 16 * 1024, MESSAGE_END = 1024 };

typedef struct Waiting {
    Micros began;
    int64_t attempts;
} Waiting;

static bool expands(Action *action, const Value *written) {
    return !written || template_expand(&action->arena, written, action->scope, &(Fault){0});
}

/* Every attempt sees the same variables, so one that is undefined stays so. */
static bool lacks_variable(Action *action) {
    const Step *step = action->step;
    if (!expands(action, step->expect) || !expands(action, step->capture))
        return true;
    if (!text_equal(action->outcome, "not_started"))
        return false;
    bool is_script = step->kind != ACT_PLUGIN && value_is_scalar(step->argument);
    return (!is_script && !expands(action, step->argument)) || !expands(action, step->arguments) ||
           !expands(action, value_get_option(step->definition, "env")) ||
           !expands(action, value_get_option(step->definition, "cwd")) ||
           !expands(action, value_get_option(step->definition, "stdin"));
}

/* Call it after each failed attempt. Gives the pause before the next one; or -1 if there is none,
 * and then adds to the verdict how long the step waited. `scene_deadline` may be 0. */
static Micros eventually_next_pause(Run *run, Action *action, Waiting *waiting,
                                    Micros scene_deadline) {
    Eventually eventually = action->step->eventually;
    if (!eventually.within || scene_run_is_cancelled(run, action->scene_run) ||
        lacks_variable(action))
        return -1;
    waiting->attempts++;
    waiting->began += action->queued_for;
    Micros now = loop_now(run->loop);
    Micros left = waiting->began + eventually.within - now;
    Micros pause = left < eventually.interval ? left : eventually.interval;
    const char *cause = "";
    if (action->verdict.crash)
        cause = "; a crash ends the wait";
    else if (left > 0 && scene_deadline && now + pause >= scene_deadline)
        cause = "; the scene's timeout ends the wait";
    else if (left > 0)
        return pause;
    action->verdict.why.message =
        arena_format(&action->arena, "%s (waited %s, %lld attempt%s%s)",
                     action->verdict.why.message, duration_text(now - waiting->began).text,
                     (long long)waiting->attempts, waiting->attempts == 1 ? "" : "s", cause);
    return -1;
}

typedef struct StepRun {
    Frame frame;
    SceneTry *scene_try;
    const Step *step;
    int32_t retries;             /* used so far */
    Waiting waiting;             /* starts anew with each retry */
    Micros began;                /* of the try, with all its waiting */
    Micros pause;                /* before the next attempt of `eventually` */
    const Resource *held_before; /* the scene's newest resource before this step */
    const Debt *opened_before;   /* the newest of the scene's earlier openings */
    size_t attached_before;      /* the count of attachments before this try */
    Action action;
} StepRun;

static Flow begin_try(Task *task, void *frame);
static Flow begin_act(Task *task, void *frame);

static void keep_exports(Run *run, SceneTry *scene_try, const ValueVec *exports) {
    for (size_t i = 0; i + 1 < exports->count; i += 2) {
        const char *name = arena_strdup(&run->arena, exports->items[i]->text);
        const Value *value = value_copy(&run->arena, exports->items[i + 1]);
        scene_try->captured = scope_set(&run->arena, scene_try->captured, name, value);
        scene_try->scope = scope_set(&run->arena, scene_try->scope, name, value);
    }
}

static bool may_retry(const Run *run, const StepRun *self) {
    const SceneTry *scene_try = self->scene_try;
    return self->retries < self->step->retry.times &&
           !scene_run_is_cancelled(run, scene_try->scene_run) &&
           (!scene_try->limit.deadline || loop_now(run->loop) < scene_try->limit.deadline);
}

static StepRecord make_record(Run *run, const StepRun *self) {
    const Action *action = &self->action;
    const Fault *fault = &action->verdict.why;
    Status status = verdict_status(action->verdict.kind);
    bool is_final_failure =
        status == STATUS_FAILED && !may_retry(run, self) && self->scene_try->is_last_try;
    size_t each_end =
        is_final_failure || run->options->keeps_long_output ? LONG_OUTPUT : SHORT_OUTPUT;
    StepRecord record = {.name = step_name_for_record(&run->arena, run->secrets, self->step),
                         .act = self->step->act->text,
                         .status = status,
                         .outcome = action->outcome,
                         .exit_code = action->exit_code,
                         .attempt = self->scene_try->attempt + self->retries,
                         .duration = loop_now(run->loop) - self->began,
                         .file = action->scene_run->scene->place.source->path,
                         .line =
                             fault->at && fault->at->line ? fault->at->line : self->step->act->line,
                         .out = excerpt_output(&run->arena, run->secrets, &action->out, each_end),
                         .err = excerpt_output(&run->arena, run->secrets, &action->err, each_end)};
    const SceneExtras *extras = action->scene_run->scene->extras;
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

static void add_records(Run *run, StepRun *self) {
    SceneTry *scene_try = self->scene_try;
    scene_try_add_record(run, scene_try, make_record(run, self));
    if (text_equal(self->action.outcome, "left_out"))
        scene_try->last.status = STATUS_PASSED;
    for (size_t i = 0; i < self->action.called.count; i++)
        VEC_PUSH(scene_try->records, self->action.called.items[i]);
}

static Flow pause_before_retry(Task *task, void *frame) {
    StepRun *self = frame;
    Micros pause = self->step->retry.interval;
    Micros left = self->scene_try->limit.deadline - loop_now(task->run->loop);
    self->retries++;
    self->scene_try->was_retried = true;
    task_go(task, begin_try);
    return task_pause(task, self->scene_try->scene_run,
                      self->scene_try->limit.deadline && left < pause ? left : pause);
}

static Flow pause_while_waiting(Task *task, void *frame) {
    StepRun *self = frame;
    task_go(task, begin_act);
    return task_pause(task, self->scene_try->scene_run, self->pause);
}

static Flow close_what_attempt_owes(Task *task, void *frame) {
    StepRun *self = frame;
    DebtList *newer = ARENA_NEW(&task->run->arena, DebtList);
    debts_move(task->run, &self->scene_try->openings.earlier, self->opened_before, newer);
    task_go(task, self->pause >= 0 ? pause_while_waiting : pause_before_retry);
    return debts_close(task, newer, self->scene_try->scene_run->stage, NULL);
}

static Flow after_act(Task *task, void *frame) {
    StepRun *self = frame;
    Run *run = task->run;
    Action *action = &self->action;
    if (self->scene_try->limit.deadline)
        self->scene_try->limit.deadline += action->queued_for;
    verdict_decide(run, action);
    Status status = verdict_status(action->verdict.kind);
    self->scene_try->verdict = action->verdict.kind;
    if (status == STATUS_PASSED)
        keep_exports(run, self->scene_try, &action->exports);
    self->pause = status == STATUS_FAILED ? eventually_next_pause(run, action, &self->waiting,
                                                                  self->scene_try->limit.deadline)
                                          : -1;
    bool waits = self->pause >= 0;
    if (action->details.total && (status == STATUS_FAILED || run->options->keeps_long_output)) {
        const char *details =
            excerpt_output(&action->arena, run->secrets, &action->details, LONG_OUTPUT);
        output_add(&action->out, details, strlen(details));
    }
    if (waits)
        attachments_discard(action->attachments, self->attached_before);
    else
        add_records(run, self);
    VEC_FREE(action->called);
    output_free(&action->details);
    output_free(&action->out);
    output_free(&action->err);
    VEC_FREE(action->exports);
    arena_free(&action->arena);
    if (!waits && (status != STATUS_FAILED || !may_retry(run, self)))
        return task_return(task);
    task_go(task, close_what_attempt_owes);
    return debt_release(task, self->scene_try->openings.own, self->held_before);
}

/* An attempt that hangs must not hold a short wait up for long. */
static Micros default_timeout(const Step *step) {
    Micros within = step->eventually.within;
    if (!within)
        return DEFAULT_TIMEOUT;
    return within > SHORTEST_WAITING_TIMEOUT ? within : SHORTEST_WAITING_TIMEOUT;
}

/* A scene's timeout replaces the default, and cuts a step's own short. */
static void set_deadline(const Run *run, StepRun *self) {
    Action *action = &self->action;
    Micros scene_deadline = self->scene_try->limit.deadline;
    action->timeout = self->step->timeout ? self->step->timeout : run->options->step_timeout;
    action->timeout = action->timeout ? action->timeout : default_timeout(self->step);
    action->deadline = loop_now(run->loop) + action->timeout;
    if (scene_deadline && (!self->step->timeout || scene_deadline < action->deadline)) {
        action->timeout = self->scene_try->limit.timeout;
        action->deadline = scene_deadline;
    }
}

/* A scene that checks itself does not owe again what its kept state owes. */
static Flow defer_act(Run *run, Action *action) {
    const SceneRun *scene_run = action->scene_run;
    const Scene *deferred = deferred_scene(&run->arena, scene_run->scene, action->step);
    const DebtList *kept = scene_run->cleanup.checked;
    action->outcome = "deferred";
    if (!kept || !debts_have_deferred(kept, scene_run, deferred, action->scope))
        debt_defer(run, scene_run, action->openings, deferred, action->scope);
    return FLOW_GO;
}

static Flow begin_act(Task *task, void *frame) {
    StepRun *self = frame;
    SceneTry *scene_try = self->scene_try;
    const Step *step = self->step;
    bool is_matched = step_reads_result(step) || step->kind == ACT_START;
    Output output = {.limit = is_matched ? OUTPUT_MATCH_LIMIT : OUTPUT_TAIL};
    self->action = (Action){.scene_run = scene_try->scene_run,
                            .step = step,
                            .scope = scene_try->scope,
                            .openings = &scene_try->openings,
                            .attachments = &scene_try->attachments,
                            .outcome = "not_started",
                            .exit_code = -1,
                            .out = output,
                            .err = output,
                            .details = {.limit = OUTPUT_TAIL}};
    set_deadline(task->run, self);
    task_go(task, after_act);
    if (step->kind == ACT_DEFER)
        return defer_act(task->run, &self->action);
    if (action_must_stop(task->run, &self->action))
        return FLOW_GO;
    if (step->kind == ACT_CALL)
        return call_act(task, scene_try, &self->action, self->retries < step->retry.times);
    if (step->kind == ACT_PLUGIN)
        return plugin_act(task, &self->action);
    return step->kind == ACT_START ? service_act(task, &self->action)
                                   : command_act(task, &self->action);
}

static Flow begin_try(Task *task, void *frame) {
    StepRun *self = frame;
    self->began = loop_now(task->run->loop);
    self->waiting = (Waiting){.began = self->began};
    self->attached_before = self->scene_try->attachments.files.count;
    return begin_act(task, frame);
}

/* Such a closer runs before the services and folders that the scene has so far are released. */
static bool may_owe_closer(const Step *step) {
    if (step->kind == ACT_PLUGIN)
        return step->declared->flags & INSDOG_DEFERS;
    return step->opens && step->kind != ACT_START;
}

Flow perform_step(Task *task, SceneTry *scene_try, const Step *step) {
    StepRun *self = TASK_PUSH(task, StepRun, begin_try);
    self->scene_try = scene_try;
    self->step = step;
    Openings *openings = &scene_try->openings;
    if (may_owe_closer(step) && openings->own && openings->own->resources)
        openings_set_aside(task->run, openings);
    self->opened_before = openings->earlier.newest;
    self->held_before = openings->own ? openings->own->resources : NULL;
    return FLOW_GO;
}

void scene_try_add_record(Run *run, SceneTry *scene_try, StepRecord record) {
    if (scene_try->item)
        record.name = arena_format(&run->arena, "%s [%s]", record.name, scene_try->item);
    if (scene_try->item && record.status == STATUS_FAILED)
        record.message = arena_format(&run->arena, "for %s: %s", scene_try->item, record.message);
    VEC_PUSH(scene_try->records, record);
    scene_try->last = record;
    scene_try->last_scope = scene_try->scope;
}
