#include "run/acts/service.h"

#include "base/files.h"
#include "base/regex.h"
#include "base/text.h"
#include "process/port.h"
#include "run/acts/launch.h"
#include "run/acts/service_log.h"
#include "run/acts/worker_pool.h"
#include "run/records/services.h"
#include "step/variables/template.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define LONGEST_PAUSE (20 * MILLISECOND)
enum { CHUNK = 64 * 1024, CHUNKS_A_LOOK = 256, HIGHEST_PORT = 65535 };

typedef struct Service {
    Frame frame;
    StepAttempt *attempt;
    Launch launch;
    Resource *resource; /* NULL until the log exists */
    int log;            /* for reading */
    Regex *awaited;     /* NULL if none is awaited, or once it has been seen */
    const char *pattern;
    int64_t port;    /* 0 if none is awaited */
    size_t searched; /* bytes of the log that did not match */
    Micros began, next_look;
    Micros ended; /* when its process was found to have ended, or 0 */
    Stopper stopper;
} Service;

static Flow finish(Task *task, Service *service) {
    if (service->launch.group.leader)
        launch_read_exports(service->attempt, &service->launch);
    descriptor_close(&service->log);
    regex_free(service->awaited);
    return task_return(task);
}

static void read_log(Service *service) {
    char chunk[CHUNK];
    ssize_t got = 0;
    for (int i = 0; i < CHUNKS_A_LOOK && (got = read(service->log, chunk, sizeof chunk)) > 0; i++)
        output_add(&service->attempt->out, chunk, (size_t)got);
}

static bool is_ready(Service *service) {
    StepAttempt *attempt = service->attempt;
    const Buffer *log = &attempt->out.head;
    if (service->awaited && log->length > service->searched) {
        service->searched = log->length;
        bool is_cut = attempt->out.total > log->length;
        RegexOutcome found = (is_cut ? regex_find_in_cut : regex_find)(service->awaited, log->data,
                                                                       log->length, NULL);
        if (found == REGEX_MATCH) {
            regex_free(service->awaited);
            service->awaited = NULL;
        } else if (found == REGEX_TOO_COSTLY || is_cut) {
            fault_set(&attempt->fault, &attempt->arena, NULL, "'%s' %s", service->pattern,
                      found == REGEX_TOO_COSTLY ? "is over the limit of regex work"
                                                : "is not in the first 16 MiB of the log");
        }
    }
    return !service->awaited && (!service->port || port_is_listening((int)service->port));
}

static const Value *describe(Arena *arena, const Service *service) {
    ValueVec entries = {0};
    value_put(arena, &entries, "pid", value_integer(arena, service->launch.group.leader));
    value_put(arena, &entries, "log", value_text(arena, service->resource->path));
    return value_finish(arena, VALUE_MAP, &entries);
}

static Flow pass(Task *task, Service *service) {
    StepAttempt *attempt = service->attempt;
    read_log(service);
    ValueVec fields = {0};
    value_put(&attempt->arena, &fields, "stdout",
              attempt_output_value(attempt, &attempt->out, "stdout"));
    const Value *handle = describe(&attempt->arena, service);
    for (size_t i = 0; i < handle->length; i++)
        value_put(&attempt->arena, &fields, value_key_at(handle, i)->text, value_at(handle, i));
    value_put(&attempt->arena, &fields, "service", handle);
    attempt->fields = value_finish(&attempt->arena, VALUE_MAP, &fields);
    attempt->outcome = "ready";
    services_watch(task->run, attempt->scene_run, service->resource, NULL);
    return finish(task, service);
}

static Flow fail_waiting(Task *task, Service *service, const char *cause) {
    StepAttempt *attempt = service->attempt;
    if (service->awaited)
        fault_set(&attempt->fault, &attempt->arena, NULL, "%s before it was ready (printed '%s')",
                  cause, service->pattern);
    else
        fault_set(&attempt->fault, &attempt->arena, NULL,
                  "%s before it was ready (listened on port %d)", cause, (int)service->port);
    return finish(task, service);
}

static Flow fail_for_end(Task *task, Service *service, int status) {
    StepAttempt *attempt = service->attempt;
    Buffer cause = {0};
    buffer_add_text(&cause, "the service ");
    process_describe_end(&cause, status);
    attempt_note_exit(attempt, status);
    return fail_waiting(task, service, buffer_finish(&cause, &attempt->arena));
}

static Flow wait_until_stopped(Task *task, void *frame) {
    Service *service = frame;
    if (!stopper_is_done(&service->stopper, task->run->loop, task->run->halt == HALT_CLEAN_UP))
        return FLOW_WAIT;
    return fail_waiting(task, service, service->attempt->fault.message);
}

static Flow wait_until_ready(Task *task, void *frame) {
    Service *service = frame;
    Loop *loop = task->run->loop;
    int status = 0;
    Micros now = loop_now(loop);
    if (loop_has_ended(loop, (pid_t)service->launch.group.leader, &status) && !service->ended)
        service->ended = service->next_look = now;
    if (now >= service->next_look) {
        bool log_is_whole =
            service->ended && resource_log_has_ended(loop, service->resource, service->ended);
        read_log(service);
        if (is_ready(service))
            return pass(task, service);
        if (service->attempt->fault.message)
            return finish(task, service);
        if (log_is_whole)
            return fail_for_end(task, service, status);
        Micros pause = MILLISECOND + (now - service->began) / 16;
        service->next_look = loop_now(loop) + (pause < LONGEST_PAUSE ? pause : LONGEST_PAUSE);
    }
    if (attempt_must_stop(task->run, service->attempt)) {
        stopper_begin_with_strays(&service->stopper, loop, &service->launch.group);
        return task_go(task, wait_until_stopped);
    }
    return loop_has_reached(loop, service->next_look) ? FLOW_GO : FLOW_WAIT;
}

static bool read_awaited_output(Service *service, const Value *written) {
    StepAttempt *attempt = service->attempt;
    const Value *pattern =
        template_expand_text(&attempt->arena, written, attempt->scope, &attempt->fault);
    if (!pattern)
        return false;
    Buffer error = {0};
    service->pattern = pattern->text;
    service->awaited = regex_compile(pattern->text, true, &error);
    const char *problem = buffer_finish(&error, &attempt->arena);
    return service->awaited || fault_set(&attempt->fault, &attempt->arena, written,
                                         "not a regular expression: %s", problem);
}

static bool read_awaited_port(Service *service, const Value *written) {
    StepAttempt *attempt = service->attempt;
    const Value *port =
        template_expand_text(&attempt->arena, written, attempt->scope, &attempt->fault);
    if (!port)
        return false;
    if (!value_to_integer(port, &service->port) || service->port < 1 ||
        service->port > HIGHEST_PORT)
        return fault_set(&attempt->fault, &attempt->arena, written, "'%s' is not a port number",
                         port->text);
    /* The port must be free, or the tests would run against whatever listens on it. */
    return !port_is_listening((int)service->port) ||
           fault_set(&attempt->fault, &attempt->arena, written,
                     "port %s is in use before the service has started", port->text);
}

static OnExit on_exit_of(const Step *step) {
    const Value *word = value_get_option(step->definition, "on_exit");
    if (!word || value_is_blank(word))
        return ON_EXIT_DEFAULT;
    if (text_equal(word->text, "fail"))
        return ON_EXIT_FAIL;
    return text_equal(word->text, "warn") ? ON_EXIT_WARN : ON_EXIT_IGNORE;
}

static bool start(Task *task, Service *service) {
    Run *run = task->run;
    StepAttempt *attempt = service->attempt;
    const char *path =
        workspace_log_file(run->workspace, &run->arena, attempt->scene_run->scene->name);
    pid_t log_masker = 0;
    int writer = service_log_open(path, run->secrets, &log_masker);
    if (writer != NO_DESCRIPTOR)
        service->log = file_open_at(AT_FDCWD, path, O_RDONLY, 0);
    if (service->log == NO_DESCRIPTOR) {
        descriptor_close(&writer);
        return fault_set(&attempt->fault, &attempt->arena, NULL, "cannot open the log '%s': %s",
                         path, strerror(errno));
    }
    if (log_masker)
        loop_track(run->loop, log_masker);
    group_prepare(&service->launch.group);
    service->resource = debt_add_resource(run, attempt->scene_run, &attempt->openings->own,
                                          (Resource){.path = path,
                                                     .group = service->launch.group,
                                                     .log_masker = log_masker,
                                                     .on_exit = on_exit_of(attempt->step)});
    worker_pool_release(task->run->acts->workers);
    bool started = launch_start(task, attempt, writer, writer, &service->launch);
    descriptor_close(&writer);
    service->resource->group = service->launch.group;
    journal_write(run, attempt->openings->own);
    return started;
}

Flow service_act(Task *task, StepAttempt *attempt) {
    Service *service = TASK_PUSH(task, Service, wait_until_ready);
    service->attempt = attempt;
    service->log = NO_DESCRIPTOR;
    service->began = loop_now(task->run->loop);
    const Value *ready = value_get_option(attempt->step->definition, "ready");
    const Value *output = value_get_option(ready, "output");
    const Value *port = value_get_option(ready, "port");
    if ((output && !read_awaited_output(service, output)) ||
        (port && !read_awaited_port(service, port)) || !start(task, service))
        return finish(task, service);
    return FLOW_GO;
}

const Value *service_start_for_plugin(Task *task, StepAttempt *attempt, const Value *command,
                                      const Value *env, Fault *fault) {
    Arena *arena = &task->run->arena; /* the environment is cached by the address of `env` */
    ValueVec options = {0};
    value_put(arena, &options, "env", template_escape(arena, env));
    Step step = {.kind = ACT_START,
                 .definition = value_finish(arena, VALUE_MAP, &options),
                 .argument = template_escape(arena, command)};
    StepAttempt starter = {.scene_run = attempt->scene_run,
                           .step = &step,
                           .scope = attempt->scope,
                           .openings = attempt->openings};
    Service service = {.attempt = &starter, .log = NO_DESCRIPTOR};
    const Value *started = NULL;
    if (start(task, &service)) {
        services_watch(task->run, attempt->scene_run, service.resource, attempt);
        started = describe(arena, &service);
    } else {
        fault_set(fault, &attempt->arena, NULL, "%s", starter.fault.message);
    }
    descriptor_close(&service.log);
    arena_free(&starter.arena);
    return started;
}
