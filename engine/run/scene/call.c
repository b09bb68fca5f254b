#include "run/scene/call.h"

#include "run/closing/by_hand.h"
#include "run/closing/called_closer.h"
#include "run/core/params.h"
#include "run/open/debt.h"
#include "scenario/text/limits.h"

/* Closers may call scenes that have closers, and so on. This ends a circle of those. */
enum { DEEPEST_CLOSER = 8 };

typedef struct CallFrame {
    Frame frame;
    SceneAttempt *caller;
    StepAttempt *attempt;
    Call call;
    SceneRun callee;
    Outcome outcome;
} CallFrame;

static void take_failure(Run *run, CallFrame *self) {
    StepAttempt *attempt = self->attempt;
    const char *message =
        arena_format(&attempt->arena, "in '%s' (%s:%d): %s", self->callee.scene->name,
                     self->call.last.file, (int)self->call.last.line, self->outcome.reason);
    if (scene_run_is_cancelled(run, attempt->scene_run))
        attempt->outcome = "cancelled";
    else if (self->callee.limit.deadline && loop_now(run->loop) >= self->callee.limit.deadline)
        attempt->outcome = "timed_out";
    if (self->call.verdict == VERDICT_OBJECTED || self->call.verdict == VERDICT_WRONG)
        attempt_conclude(attempt, VERDICT_OBJECTED, message);
    else
        attempt->fault.message = message;
}

static Flow after_scene(Task *task, void *frame) {
    CallFrame *self = frame;
    Run *run = task->run;
    StepAttempt *attempt = self->attempt;
    SceneAttempt *caller = self->caller;
    bool passed = status_is_success(self->outcome.status);
    caller->was_retried |= self->call.was_retried;
    caller->was_debugged |= self->call.was_debugged;
    if (caller->was_debugged && caller->scene_run->call)
        caller->scene_run->call->was_debugged = true;
    attempt->outcome = "returned";
    attempt->fields = scope_to_map(&attempt->arena, passed ? self->outcome.exports : NULL);
    if (passed)
        caller->built_on = scope_merge(&run->arena, caller->built_on, self->outcome.built_on);
    else if (self->outcome.status == STATUS_SKIPPED)
        attempt_conclude(attempt, VERDICT_SKIPPED,
                         arena_format(&attempt->arena, "it calls %s", self->outcome.root));
    else
        take_failure(run, self);
    /* What a closer has left to do must still be done. */
    if (self->outcome.status == STATUS_SKIPPED && caller->scene_run->cleanup.is_closer)
        attempt->outcome = "left_out";
    /* The caller's own closer runs before those of its calls, after a kill too. */
    if (attempt->step->opens)
        openings_set_aside(run, &caller->openings);
    return task_return(task);
}

static SceneRun make_callee(SceneAttempt *caller, const StepAttempt *attempt, Call *call) {
    const SceneRun *outer = caller->scene_run;
    const Step *step = attempt->step;
    SceneRun callee = *outer;
    callee.scene = scenario_run_scene(outer->scenario_run, step->callee);
    callee.visible = attempt->scope;
    callee.call = call;
    callee.call_depth++;
    callee.reuse = (SceneReuse){.built_on = caller->built_on};
    /* A step's default time limit is for the steps within, not for all of them together. */
    if (step->timeout || step->eventually.within || caller->limit.deadline)
        callee.limit = (TimeLimit){attempt->deadline, attempt->timeout};
    callee.cleanup.holder = scene_run_holder(outer);
    callee.cleanup.own_debts = callee.cleanup.member_debts = &caller->openings.earlier;
    if (!callee.cleanup.late_debts)
        callee.cleanup.late_debts = &caller->openings.earlier;
    /* A closer may log in again to log out; that must not owe the closer for ever. */
    callee.cleanup.leaves_closer =
        outer->scenario_run->mode == MODE_PASSTHROUGH ||
        outer->cleanup.closer_depth > DEEPEST_CLOSER ||
        (outer->role == ROLE_CLOSER &&
         scenario_run_closes(outer->scenario_run, callee.cleanup.holder, callee.scene));
    return callee;
}

/* Closers and checks run under the locks of stored state, and so leave that state alone. */
static Flow perform_callee(Task *task, CallFrame *self) {
    SceneRun *callee = &self->callee;
    Debt *debt = callee->cleanup.is_check ? NULL : debt_find_for_call(task->run, callee);
    if (debt)
        return perform_as_closer(task, callee, debt, &self->outcome);
    if (callee->cleanup.is_check || callee->cleanup.is_closer || callee->cleanup.closer_depth)
        return task_perform(task, callee, &self->outcome);
    return perform_as_stored_closer(task, callee, &self->outcome);
}

Flow call_act(Task *task, SceneAttempt *caller, StepAttempt *attempt, bool has_retry) {
    const Step *step = attempt->step;
    Run *run = task->run;
    CallFrame *self = TASK_PUSH(task, CallFrame, after_scene);
    self->caller = caller;
    self->attempt = attempt;
    self->call =
        (Call){.steps = &attempt->called,
               .failure_counts = caller->failure_counts && !has_retry && !step->eventually.within &&
                                 !step_option_is_on(step, "expect_failure") &&
                                 !value_get_option(step->definition, "skip_if")};
    self->callee = make_callee(caller, attempt, &self->call);
    if (self->callee.call_depth > LIMIT_CALL_DEPTH)
        fault_set(&attempt->fault, &attempt->arena, NULL, "call depth is past the limit of %d",
                  LIMIT_CALL_DEPTH);
    else if (params_bind_call(&run->arena, run->secrets, &self->callee, attempt->step->arguments,
                              &attempt->fault))
        return perform_callee(task, self);
    return task_return(task);
}
