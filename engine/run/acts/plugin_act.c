/* Has a worker run a plugin's act or scene, and outlasts whatever that does. */
#include "run/acts/plugin_requests.h"
#include "run/acts/worker_pool.h"
#include "run/workspace.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#define TIME_TO_STOP (2 * SECOND)
/* A worker that is still loading takes no notice of the signal, so it is sent again. */
#define SIGNAL_INTERVAL (100 * MILLISECOND)

typedef struct PluginAct {
    Frame frame;
    Dialogue dialogue;
    const Value *options;
    Post *post;
    Micros queued;
    Micros stopping; /* since when it has been told to stop, or 0 */
    Micros next_signal;
    Fault stop_cause;
    bool has_waited;
} PluginAct;

typedef enum { CALL_GOES_ON, CALL_IS_DONE, CALL_IS_GARBLED } CallState;

static Flow finish(Task *task, PluginAct *self) {
    self->post->is_busy = false;
    workspace_note_step(task->run->workspace, task->slot, NULL);
    if (self->post->plugin->is_stateful)
        loop_wake(task->run->loop);
    VEC_FREE(self->dialogue.results);
    return task_return(task);
}

/* Lines and attachments are passed on at once, so any number of them takes no memory. */
static WireState heed_message(Task *task, PluginAct *self, bool *is_done) {
    Worker *worker = &self->post->worker;
    WireKind kind = wire_next_kind(&worker->inbox);
    Arena scratch = {0};
    Arena *arena =
        kind == WIRE_EXPLAIN || kind == WIRE_ATTACH ? &scratch : &self->dialogue.action->arena;
    Message message = {0};
    const Value *answer = NULL;
    WireState state = wire_take(&worker->inbox, arena, &message);
    *is_done = state == WIRE_WHOLE && kind == WIRE_DONE;
    if (state == WIRE_WHOLE && plugin_request_heed(task, &self->dialogue, message, &answer) &&
        !worker_send(worker, (Message){WIRE_REPLY, {answer}}))
        worker_send(worker, (Message){.kind = WIRE_REPLY});
    arena_free(&scratch);
    return state;
}

static CallState heed_messages(Task *task, PluginAct *self) {
    bool is_done = false;
    WireState state = WIRE_WHOLE;
    while (state == WIRE_WHOLE && !is_done)
        state = heed_message(task, self, &is_done);
    if (is_done)
        return CALL_IS_DONE;
    return state == WIRE_GARBLED ? CALL_IS_GARBLED : CALL_GOES_ON;
}

/* What the act's children still run is ended with the worker, unless they may be its state. */
static Flow end_stopped(Task *task, PluginAct *self, bool has_returned) {
    Action *action = self->dialogue.action;
    stream_drain(&self->post->worker.printed);
    if (!has_returned || !self->post->plugin->is_stateful)
        post_clear(task->run, self->post);
    action->fault = self->stop_cause;
    action->skip = action->objection = NULL;
    return finish(task, self);
}

static Flow end_with_worker(Task *task, PluginAct *self, CallState state) {
    Action *action = self->dialogue.action;
    stream_drain(&self->post->worker.printed);
    int status = post_clear(task->run, self->post);
    Buffer end = {0};
    if (state == CALL_IS_GARBLED)
        buffer_add_text(&end, "wrote to a descriptor that is not its own");
    else
        process_describe_end(&end, status);
    action->outcome = WIFEXITED(status) ? "exited" : "signalled";
    action->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    action->skip = action->objection = NULL;
    fault_set(&action->fault, &action->arena, NULL, "the plugin '%s' %s in the middle of '%s'",
              self->post->plugin->name, end.data, action->step->declared->name);
    buffer_free(&end);
    return finish(task, self);
}

static Flow end_returned(Task *task, PluginAct *self) {
    Action *action = self->dialogue.action;
    stream_drain(&self->post->worker.printed);
    action->outcome = "returned";
    if (self->dialogue.fault_is_verdict && step_option_is_on(action->step, "expect_failure")) {
        action->objection = action->fault.message;
        action->fault = (Fault){0};
    }
    if (action->fault.message)
        action->objection = NULL;
    action->fields = value_finish(&action->arena, VALUE_MAP, &self->dialogue.results);
    return finish(task, self);
}

/* Whether the time that it is given to stop has run out. */
static bool urge_to_stop(Run *run, PluginAct *self) {
    pid_t leader = (pid_t)self->post->worker.group.leader;
    if (loop_has_reached(run->loop, self->next_signal)) {
        kill(self->post->plugin->is_stateful ? leader : -leader, SIGTERM);
        self->next_signal = loop_now(run->loop) + SIGNAL_INTERVAL;
        loop_has_reached(run->loop, self->next_signal);
    }
    return run->halt == HALT_CLEAN_UP || loop_has_reached(run->loop, self->stopping + TIME_TO_STOP);
}

static Flow converse(Task *task, void *frame) {
    PluginAct *self = frame;
    Run *run = task->run;
    Action *action = self->dialogue.action;
    Worker *worker = &self->post->worker;
    worker_exchange(worker);
    bool has_ended = loop_has_ended(run->loop, (pid_t)worker->group.leader, NULL);
    if (has_ended)
        worker_drain(worker);
    CallState state = heed_messages(task, self);
    bool is_lost = has_ended || state == CALL_IS_GARBLED || worker->channel == NO_DESCRIPTOR;
    if (self->stopping && (state == CALL_IS_DONE || is_lost))
        return end_stopped(task, self, state == CALL_IS_DONE);
    if (state == CALL_IS_DONE)
        return end_returned(task, self);
    if (is_lost)
        return end_with_worker(task, self, state);
    if (!self->stopping && action_must_stop(run, action)) {
        self->stopping = loop_now(run->loop);
        self->stop_cause = action->fault;
    }
    if (self->stopping && urge_to_stop(run, self))
        return end_stopped(task, self, false);
    worker_want(worker, run->loop);
    if (!self->has_waited)
        loop_linger(run->loop);
    self->has_waited = true;
    return FLOW_WAIT;
}

static bool send_call(const Run *run, PluginAct *self) {
    Action *action = self->dialogue.action;
    Arena *arena = &action->arena;
    const Act *act = action->step->declared;
    Micros deadline = clock_monotonic() + action->deadline - loop_now(run->loop);
    Message call = {WIRE_CALL,
                    {value_text(arena, act->name), value_bool(act->is_scene), self->options,
                     value_text(arena, call_folder(action->call)), value_integer(arena, deadline)}};
    return worker_send(&self->post->worker, call) ||
           fault_set(&action->fault, arena, NULL, "its options are larger than the limit of %d MiB",
                     WIRE_LIMIT_MIB);
}

/* The wait for a stateful plugin's worker does not count against a timeout. */
static Flow take_turn(Task *task, void *frame) {
    PluginAct *self = frame;
    Run *run = task->run;
    Action *action = self->dialogue.action;
    if (call_is_cancelled(run, action->call) && action_must_stop(run, action))
        return task_return(task);
    if (self->post->is_busy)
        return FLOW_WAIT;
    self->post->is_busy = true;
    action->queued_for = loop_now(run->loop) - self->queued;
    action->deadline += action->queued_for;
    int problem = post_man(run, self->post);
    if (problem)
        fault_set(&action->fault, &action->arena, NULL, "cannot start a worker: %s",
                  strerror(problem));
    if (problem || !send_call(run, self))
        return finish(task, self);
    self->post->worker.printed.output = &action->out;
    workspace_note_step(run->workspace, task->slot, &self->post->worker.group);
    return task_go(task, converse);
}

Flow plugin_act(Task *task, Action *action) {
    const Step *step = action->step;
    const Value *options =
        step->declared->flags & INSDOG_VERBATIM
            ? step->argument
            : template_expand(&action->arena, step->argument, action->scope, &action->fault);
    if (!options)
        return FLOW_GO;
    PluginAct *self = TASK_PUSH(task, PluginAct, take_turn);
    self->dialogue.action = action;
    self->options = options;
    self->post = crew_find_post(task->run, step->declared->plugin, task->slot);
    self->queued = loop_now(task->run->loop);
    return FLOW_GO;
}
