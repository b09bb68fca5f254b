#include "run/acts/command.h"

#include "base/regex.h"
#include "process/plain_command.h"
#include "process/status.h"
#include "run/acts/command_files.h"
#include "run/acts/launch.h"
#include "run/acts/worker_pool.h"
#include "step/check/judge.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>

/* `timeout_after_match` gives a command a new deadline once its output matches. */
typedef struct MatchTimeout {
    Regex *regex; /* NULL if the step has none, and after the match */
    Micros timeout;
    size_t seen[2]; /* the bytes of stdout and stderr that have been searched for a line end */
} MatchTimeout;

/* False, with the attempt's fault, if the pattern is not valid. */
static bool match_timeout_begin(MatchTimeout *self, StepAttempt *attempt) {
    const Value *written = value_get_option(attempt->step->definition, "timeout_after_match");
    if (!written)
        return true;
    const Value *pattern = template_expand_text(
        &attempt->arena, value_get_option(written, "matches"), attempt->scope, &attempt->fault);
    if (!pattern)
        return false;
    duration_parse(value_get_option(written, "timeout")->text, &self->timeout);
    Buffer error = {0};
    self->regex = regex_compile(pattern->text, false, &error);
    const char *problem = buffer_finish(&error, &attempt->arena);
    return self->regex ||
           fault_set(&attempt->fault, &attempt->arena, written, "timeout_after_match: %s", problem);
}

/* As in CTest, a line counts once it has ended. */
static bool has_new_match(Regex *regex, const Buffer *text, size_t *seen) {
    const char *end =
        text->length > *seen ? memrchr(text->data + *seen, '\n', text->length - *seen) : NULL;
    *seen = text->length;
    return end &&
           regex_find(regex, text->data, (size_t)(end + 1 - text->data), NULL) == REGEX_MATCH;
}

/* Call it after reading output. */
static void match_timeout_update(MatchTimeout *self, StepAttempt *attempt, Micros now) {
    if (!self->regex || !(has_new_match(self->regex, &attempt->out.head, &self->seen[0]) ||
                          has_new_match(self->regex, &attempt->err.head, &self->seen[1])))
        return;
    attempt->timeout = self->timeout;
    attempt->deadline = now + self->timeout;
    regex_free(self->regex);
    self->regex = NULL;
}

typedef struct Command {
    Frame frame;
    StepAttempt *attempt;
    Launch launch;
    Stream out, err;
    Stopper stopper;
    MatchTimeout match_timeout;
} Command;

static pid_t pid_of(const Command *command) {
    return (pid_t)command->launch.group.leader;
}

static Flow wait_for_output(Task *task, Command *command) {
    stream_want(&command->out, task->run->loop);
    stream_want(&command->err, task->run->loop);
    return FLOW_WAIT;
}

static void release(Task *task, Command *command) {
    worker_pool_end_outside_step(task->run->acts->workers);
    regex_free(command->match_timeout.regex);
    stream_close(&command->out);
    stream_close(&command->err);
    workspace_note_step(task->run->workspace, task->slot, NULL);
    if (pid_of(command)) {
        loop_untrack(task->run->loop, pid_of(command));
        launch_read_exports(command->attempt, &command->launch);
    }
}

static Flow wait_until_stopped(Task *task, void *frame) {
    Command *command = frame;
    stream_read(&command->out);
    stream_read(&command->err);
    if (!stopper_is_done(&command->stopper, task->run->loop, task->run->halt == HALT_CLEAN_UP))
        return wait_for_output(task, command);
    release(task, command);
    return task_return(task);
}

static const Value *make_fields(StepAttempt *attempt, int status) {
    Arena *arena = &attempt->arena;
    ValueVec fields = {0};
    status_put_results(arena, &fields, status);
    value_put(arena, &fields, "stdout", attempt_output_value(attempt, &attempt->out, "stdout"));
    value_put(arena, &fields, "stderr", attempt_output_value(attempt, &attempt->err, "stderr"));
    if (step_option_is_on(attempt->step, "merge_output"))
        value_put(arena, &fields, "output", attempt_output_lines(attempt, &attempt->out, "output"));
    return value_finish(arena, VALUE_MAP, &fields);
}

static void take_result(StepAttempt *attempt, int status) {
    attempt_note_exit(attempt, status);
    if (step_reads_result(attempt->step))
        attempt->fields = make_fields(attempt, status);
    if (!attempt->exit_code)
        return;
    Buffer text = {0};
    process_describe_end(&text, status);
    const char *end = buffer_finish(&text, &attempt->arena);
    const Value *expect = attempt->step->expect;
    attempt->verdict.crash = WIFSIGNALED(status) ? end : NULL;
    if (!judge_expects_field(expect, "exit") &&
        !(attempt->verdict.crash && judge_expects_field(expect, "signal")))
        attempt_conclude(attempt, VERDICT_OBJECTED, end);
}

static int as_from_shell(StepAttempt *attempt, int status) {
    const char *remark = NULL;
    status = plain_command_status(status, &remark);
    if (remark) {
        Output *errors =
            step_option_is_on(attempt->step, "merge_output") ? &attempt->out : &attempt->err;
        output_add(errors, remark, strlen(remark));
        output_add(errors, "\n", 1);
    }
    return status;
}

/* The step ends with its process, not with its pipes: a daemon may hold those for ever. */
static Flow wait_for_exit(Task *task, void *frame) {
    Command *command = frame;
    stream_read(&command->out);
    stream_read(&command->err);
    int status = 0;
    if (loop_has_ended(task->run->loop, pid_of(command), &status)) {
        release(task, command);
        take_result(command->attempt, command->launch.spared_shell
                                          ? as_from_shell(command->attempt, status)
                                          : status);
        return task_return(task);
    }
    match_timeout_update(&command->match_timeout, command->attempt, loop_now(task->run->loop));
    if (!attempt_must_stop(task->run, command->attempt))
        return wait_for_output(task, command);
    stopper_begin_with_strays(&command->stopper, task->run->loop, &command->launch.group);
    return task_go(task, wait_until_stopped);
}

Flow command_act(Task *task, StepAttempt *attempt) {
    Command *command = TASK_PUSH(task, Command, wait_for_exit);
    command->attempt = attempt;
    worker_pool_begin_outside_step(task->run->acts->workers);
    bool has_pipes = stream_open(&command->out, &attempt->out);
    has_pipes &= stream_open(&command->err, &attempt->err);
    if (!has_pipes)
        fault_set(&attempt->fault, &attempt->arena, NULL, "cannot make a pipe: %s",
                  strerror(errno));
    group_prepare(&command->launch.group);
    workspace_note_step(task->run->workspace, task->slot, &command->launch.group);
    const Stream *errors =
        step_option_is_on(attempt->step, "merge_output") ? &command->out : &command->err;
    if (!has_pipes || !command_files_require(attempt) ||
        !match_timeout_begin(&command->match_timeout, attempt) ||
        !launch_start(task, attempt, command->out.writer, errors->writer, &command->launch)) {
        release(task, command);
        return task_return(task);
    }
    workspace_note_step(task->run->workspace, task->slot, &command->launch.group);
    descriptor_close(&command->out.writer);
    descriptor_close(&command->err.writer);
    streams_stock_up();
    return FLOW_GO;
}
