/* Runs one step: its act, then the verdict on it, again if it has retries. */
#include "run/acts/action.h"
#include "run/cleanup/debt.h"
#include "run/scene/perform.h"
#include "run/scene/step_name.h"
#include "run/scene/verdict.h"

#include <string.h>

#define DEFAULT_TIMEOUT (30 * MINUTE)
/* Bytes that a record keeps of each end. */
enum { SHORT_OUTPUT = 2 * 1024, LONG_OUTPUT = 16 * 1024, MESSAGE_END = 1024 };

typedef struct StepRun {
    Frame frame;
    Progress *progress;
    const Step *step;
    int32_t retries; /* used so far */
    Micros began;
    const Resource *held_before; /* the scene's newest resource before this step */
    Action action;
} StepRun;

static Flow begin_act(Task *task, void *frame);

static void keep_exports(Run *run, Progress *progress, const ValueVec *exports) {
    for (size_t i = 0; i + 1 < exports->count; i += 2) {
        const char *name = arena_strdup(&run->arena, exports->items[i]->text);
        const Value *value = value_copy(&run->arena, exports->items[i + 1]);
        progress->captured = scope_set(&run->arena, progress->captured, name, value);
        progress->scope = scope_set(&run->arena, progress->scope, name, value);
    }
}

static bool may_retry(const Run *run, const StepRun *self) {
    const Progress *progress = self->progress;
    return self->retries < self->step->retry.times && !call_is_cancelled(run, progress->call) &&
           (!progress->deadline || loop_now(run->loop) < progress->deadline);
}

static StepRecord make_record(Run *run, const StepRun *self) {
    const Action *action = &self->action;
    const Fault *fault = &action->fault;
    bool is_final_failure = fault->message && !may_retry(run, self) && self->progress->is_last_try;
    size_t each_end =
        is_final_failure || run->options->keeps_long_output ? LONG_OUTPUT : SHORT_OUTPUT;
    StepRecord record = {.name = step_name_for_record(run, self->step),
                         .act = self->step->act->text,
                         .status = verdict_status(action),
                         .outcome = action->outcome,
                         .exit_code = action->exit_code,
                         .attempt = self->progress->attempt + self->retries,
                         .duration = loop_now(run->loop) - self->began,
                         .file = action->call->scene->place.source->path,
                         .line =
                             fault->at && fault->at->line ? fault->at->line : self->step->act->line,
                         .out = excerpt_output(&run->arena, run->secrets, &action->out, each_end),
                         .err = excerpt_output(&run->arena, run->secrets, &action->err, each_end)};
    if (fault->message) {
        Comparison comparison = excerpt_comparison(&run->arena, run->secrets, fault);
        record.message = excerpt_text(&run->arena, run->secrets, fault->message,
                                      strlen(fault->message), MESSAGE_END);
        record.expected = comparison.expected;
        record.actual = comparison.actual;
        record.diff = comparison.diff;
    } else if (action->skip) {
        record.message = excerpt_text(&run->arena, run->secrets, action->skip, strlen(action->skip),
                                      MESSAGE_END);
    }
    return record;
}

static Flow pause_before_retry(Task *task, void *frame) {
    StepRun *self = frame;
    Micros pause = self->step->retry.interval;
    Micros left = self->progress->deadline - loop_now(task->run->loop);
    self->retries++;
    self->progress->was_retried = true;
    task_go(task, begin_act);
    return task_pause(task, self->progress->call,
                      self->progress->deadline && left < pause ? left : pause);
}

static Flow after_act(Task *task, void *frame) {
    StepRun *self = frame;
    Run *run = task->run;
    Action *action = &self->action;
    if (self->progress->deadline)
        self->progress->deadline += action->queued_for;
    verdict_reach(run, action);
    Status status = verdict_status(action);
    if (status == STATUS_PASSED)
        keep_exports(run, self->progress, &action->exports);
    if (action->details.total && (status == STATUS_FAILED || run->options->keeps_long_output)) {
        const char *details =
            excerpt_output(&action->arena, run->secrets, &action->details, LONG_OUTPUT);
        output_add(&action->out, details, strlen(details));
    }
    VEC_PUSH(self->progress->records, make_record(run, self));
    output_free(&action->details);
    output_free(&action->out);
    output_free(&action->err);
    VEC_FREE(action->exports);
    arena_free(&action->arena);
    if (status != STATUS_FAILED || !may_retry(run, self))
        return task_return(task);
    task_go(task, pause_before_retry);
    return debt_release(task, self->progress->debt, self->held_before);
}

/* A scene's timeout replaces the default, and cuts a step's own short. */
static void set_deadline(const Run *run, StepRun *self) {
    Action *action = &self->action;
    Micros scene_deadline = self->progress->deadline;
    action->timeout = self->step->timeout ? self->step->timeout : run->options->step_timeout;
    action->timeout = action->timeout ? action->timeout : DEFAULT_TIMEOUT;
    action->deadline = self->began + action->timeout;
    if (scene_deadline && (!self->step->timeout || scene_deadline < action->deadline)) {
        action->timeout = action->call->scene->extras->timeout;
        action->deadline = scene_deadline;
    }
}

static Flow begin_act(Task *task, void *frame) {
    StepRun *self = frame;
    Progress *progress = self->progress;
    const Step *step = self->step;
    bool is_matched = step_reads_result(step) || step->kind == ACT_START;
    Output output = {.limit = is_matched ? OUTPUT_MATCH_LIMIT : OUTPUT_TAIL};
    self->began = loop_now(task->run->loop);
    self->action = (Action){.call = progress->call,
                            .step = step,
                            .scope = progress->scope,
                            .debt = &progress->debt,
                            .attachments = &progress->attachments,
                            .outcome = "not_started",
                            .exit_code = -1,
                            .out = output,
                            .err = output,
                            .details = {.limit = OUTPUT_TAIL}};
    set_deadline(task->run, self);
    task_go(task, after_act);
    if (action_must_stop(task->run, &self->action))
        return FLOW_GO;
    if (step->kind == ACT_PLUGIN)
        return plugin_act(task, &self->action);
    return step->kind == ACT_START ? service_act(task, &self->action)
                                   : command_act(task, &self->action);
}

Flow perform_step(Task *task, Progress *progress, const Step *step) {
    StepRun *self = TASK_PUSH(task, StepRun, begin_act);
    self->progress = progress;
    self->step = step;
    self->held_before = progress->debt ? progress->debt->resources : NULL;
    return FLOW_GO;
}
