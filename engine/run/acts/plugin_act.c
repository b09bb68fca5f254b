#include "run/acts/plugin_act.h"

#include "run/acts/plugin_requests.h"
#include "run/acts/worker_pool.h"
#include "run/records/services.h"
#include "step/variables/template.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#define TIME_TO_STOP (2 * SECOND)
/* A worker that is still loading takes no notice of the signal, so it is sent again. */
#define SIGNAL_INTERVAL (100 * MILLISECOND)

typedef struct PluginAct {
    Frame frame;
    PluginCall plugin_call;
    WorkerSlot *worker_slot;
    Micros queued;
    Strays strays;   /* of a worker that is asked to stop */
    Micros stopping; /* when the worker was first told to stop, or 0 */
    Micros next_signal;
    Fault stop_cause;
    bool has_waited;
} PluginAct;

typedef enum { CALL_GOES_ON, CALL_IS_DONE, CALL_IS_GARBLED } CallState;

static Flow finish(Task *task, PluginAct *self) {
    const StepAttempt *attempt = self->plugin_call.attempt;
    services_release(task->run, attempt,
                     attempt->fault.message ||
                         (attempt->verdict.kind == VERDICT_WRONG &&
                          !step_option_is_on(attempt->step, "expect_failure")));
    worker_slot_end_step(task->run->acts->workers, self->worker_slot);
    workspace_note_step(task->run->workspace, task->slot, NULL);
    if (self->worker_slot->plugin->is_stateful)
        loop_wake(task->run->loop);
    VEC_FREE(self->plugin_call.results);
    return task_return(task);
}

/* Lines and attachments are passed on at once, so any number of them takes no memory. */
static WireState handle_message(Task *task, PluginAct *self, bool *is_done) {
    Worker *worker = &self->worker_slot->worker;
    WireKind kind = wire_next_kind(&worker->inbox);
    Arena scratch = {0};
    Arena *arena =
        kind == WIRE_EXPLAIN || kind == WIRE_ATTACH ? &scratch : &self->plugin_call.attempt->arena;
    Message message = {0};
    const Value *answer = NULL;
    WireState state = wire_take(&worker->inbox, arena, &message);
    *is_done = state == WIRE_WHOLE && kind == WIRE_DONE;
    self->worker_slot->is_holding |= state == WIRE_WHOLE && kind == WIRE_HOLD;
    if (state == WIRE_WHOLE && kind == WIRE_RELEASE_OTHERS)
        worker_slot_release_others(task->run->acts->workers, self->worker_slot);
    if (state == WIRE_WHOLE && plugin_request_handle(task, &self->plugin_call, message, &answer) &&
        !worker_send(worker, (Message){WIRE_REPLY, {answer}}))
        worker_send(worker, (Message){.kind = WIRE_REPLY});
    arena_free(&scratch);
    return state;
}

static CallState handle_messages(Task *task, PluginAct *self) {
    bool is_done = false;
    WireState state = WIRE_WHOLE;
    while (state == WIRE_WHOLE && !is_done)
        state = handle_message(task, self, &is_done);
    if (is_done)
        return CALL_IS_DONE;
    return state == WIRE_GARBLED ? CALL_IS_GARBLED : CALL_GOES_ON;
}

/* What the act's children still run is ended with the worker, unless they may be its state. */
static Flow end_stopped(Task *task, PluginAct *self, bool has_returned) {
    StepAttempt *attempt = self->plugin_call.attempt;
    stream_drain(&self->worker_slot->worker.printed);
    if (!has_returned || !self->worker_slot->plugin->is_stateful) {
        /* The act may have forked since it was asked to stop. */
        strays_find(&self->strays, (pid_t)self->worker_slot->worker.group.leader, NULL);
        worker_slot_kill(task->run->acts->workers, self->worker_slot);
        strays_signal(&self->strays, SIGKILL);
    }
    attempt->fault = self->stop_cause;
    attempt->verdict = (StepVerdict){0};
    return finish(task, self);
}

static Flow end_with_worker(Task *task, PluginAct *self, CallState state) {
    StepAttempt *attempt = self->plugin_call.attempt;
    stream_drain(&self->worker_slot->worker.printed);
    int status = worker_slot_kill(task->run->acts->workers, self->worker_slot);
    Buffer end = {0};
    if (state == CALL_IS_GARBLED)
        buffer_add_text(&end, "wrote to a descriptor that is not its own");
    else
        process_describe_end(&end, status);
    attempt_note_exit(attempt, status);
    attempt->verdict = (StepVerdict){0};
    fault_set(&attempt->fault, &attempt->arena, NULL, "the plugin '%s' %s in the middle of '%s'",
              self->worker_slot->plugin->name, end.data, attempt->step->declared->name);
    buffer_free(&end);
    return finish(task, self);
}

static Flow end_returned(Task *task, PluginAct *self) {
    StepAttempt *attempt = self->plugin_call.attempt;
    stream_drain(&self->worker_slot->worker.printed);
    attempt->outcome = "returned";
    attempt->fields = value_finish(&attempt->arena, VALUE_MAP, &self->plugin_call.results);
    return finish(task, self);
}

/* Signals the worker to stop, and tells whether its time to do so has run out. */
static bool ask_to_stop(Run *run, PluginAct *self) {
    pid_t leader = (pid_t)self->worker_slot->worker.group.leader;
    if (loop_has_reached(run->loop, self->next_signal)) {
        kill(self->worker_slot->plugin->is_stateful ? leader : -leader, SIGTERM);
        self->next_signal = loop_now(run->loop) + SIGNAL_INTERVAL;
        loop_has_reached(run->loop, self->next_signal);
    }
    return run->halt == HALT_CLEAN_UP || loop_has_reached(run->loop, self->stopping + TIME_TO_STOP);
}

static Flow exchange_messages(Task *task, void *frame) {
    PluginAct *self = frame;
    Run *run = task->run;
    StepAttempt *attempt = self->plugin_call.attempt;
    Worker *worker = &self->worker_slot->worker;
    worker_exchange(worker);
    bool has_ended = loop_has_ended(run->loop, (pid_t)worker->group.leader, NULL);
    if (has_ended)
        worker_drain(worker);
    CallState state = handle_messages(task, self);
    bool is_lost = has_ended || state == CALL_IS_GARBLED || worker->channel == NO_DESCRIPTOR;
    if (self->stopping && (state == CALL_IS_DONE || is_lost))
        return end_stopped(task, self, state == CALL_IS_DONE);
    if (state == CALL_IS_DONE)
        return end_returned(task, self);
    if (is_lost)
        return end_with_worker(task, self, state);
    if (!self->stopping && attempt_must_stop(run, attempt)) {
        self->stopping = loop_now(run->loop);
        self->stop_cause = attempt->fault;
        strays_find(&self->strays, (pid_t)worker->group.leader, NULL);
    }
    if (self->stopping && ask_to_stop(run, self))
        return end_stopped(task, self, false);
    worker_want(worker, run->loop);
    if (!self->has_waited)
        loop_spin_first(run->loop);
    self->has_waited = true;
    return FLOW_WAIT;
}

static bool files_are_recorded(void) {
    UseListener *listener = uses_listen(NULL);
    uses_listen(listener);
    return listener && listener->file;
}

static bool send_call(const Run *run, PluginAct *self) {
    StepAttempt *attempt = self->plugin_call.attempt;
    Arena *arena = &attempt->arena;
    const Act *act = attempt->step->declared;
    Micros deadline = clock_monotonic() + attempt->deadline - loop_now(run->loop);
    Message call = {
        WIRE_CALL,
        {value_text(arena, act->name), value_bool(act->is_scene), self->plugin_call.options,
         value_text(arena, scene_run_folder(attempt->scene_run)), value_integer(arena, deadline),
         plugin_call_unread_results(&self->plugin_call), value_bool(files_are_recorded())}};
    return worker_send(&self->worker_slot->worker, call) ||
           fault_set(&attempt->fault, arena, NULL,
                     "its options are larger than the limit of %d MiB", WIRE_LIMIT_MIB);
}

/* The wait for a stateful plugin's worker does not count against a timeout. */
static Flow take_turn(Task *task, void *frame) {
    PluginAct *self = frame;
    Run *run = task->run;
    StepAttempt *attempt = self->plugin_call.attempt;
    if (scene_run_is_cancelled(run, attempt->scene_run) && attempt_must_stop(run, attempt))
        return task_return(task);
    if (self->worker_slot->is_busy)
        return FLOW_WAIT;
    worker_slot_begin_step(run->acts->workers, self->worker_slot);
    attempt->queued_for = loop_now(run->loop) - self->queued;
    attempt->deadline += attempt->queued_for;
    int problem = worker_slot_start(run->acts->workers, self->worker_slot,
                                    usage_learning(attempt->scene_run->usage));
    if (problem)
        fault_set(&attempt->fault, &attempt->arena, NULL, "cannot start a worker: %s",
                  strerror(problem));
    if (problem || !send_call(run, self))
        return finish(task, self);
    self->worker_slot->worker.printed.output = &attempt->out;
    workspace_note_step(run->workspace, task->slot, &self->worker_slot->worker.group);
    return task_go(task, exchange_messages);
}

Flow plugin_act(Task *task, StepAttempt *attempt) {
    const Step *step = attempt->step;
    const Value *options =
        step->declared->flags & INSDOG_VERBATIM
            ? step->argument
            : template_expand(&attempt->arena, step->argument, attempt->scope, &attempt->fault);
    if (!options)
        return FLOW_GO;
    PluginAct *self = TASK_PUSH(task, PluginAct, take_turn);
    self->plugin_call.attempt = attempt;
    self->plugin_call.options = options;
    self->worker_slot = worker_pool_find(task->run->acts->workers, step->declared->plugin,
                                         task->slot, usage_learning(attempt->scene_run->usage));
    self->queued = loop_now(task->run->loop);
    return FLOW_GO;
}
