/* The life of a worker process: load one plugin, then run its functions as they are asked for. */
#include "base/text.h"
#include "plugin/host.h"
#include "plugin/worker.h"
#include "process/spin.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { GIVEN_CHANNEL = 3, OUT_OF_THE_WAY = 16, LONGEST_HOLD_MS = 100 };

static void note_stop(int number) {
    (void)number;
    host.must_stop = 1;
}

static void note_nothing(int number) {
    (void)number;
}

/* The kernel kills the worker when the program dies, unless that was before this call. */
static bool tie_to_program(void) {
    struct ucred program;
    socklen_t size = sizeof program;
    return prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
           getsockopt(GIVEN_CHANNEL, SOL_SOCKET, SO_PEERCRED, &program, &size) == 0 &&
           program.pid == getppid();
}

static bool prepare_process(void) {
    if (!tie_to_program())
        return false;
    host.channel = fcntl(GIVEN_CHANNEL, F_DUPFD_CLOEXEC, OUT_OF_THE_WAY);
    if (host.channel < 0) /* the limit on open files is below that */
        host.channel = fcntl(GIVEN_CHANNEL, F_DUPFD_CLOEXEC, 0);
    close(GIVEN_CHANNEL);
    /* No SA_RESTART: the signal is to interrupt. A handler, unlike SIG_IGN, is not inherited. */
    struct sigaction stop = {.sa_handler = note_stop};
    struct sigaction nothing = {.sa_handler = note_nothing};
    sigaction(SIGTERM, &stop, NULL);
    sigaction(SIGPIPE, &nothing, NULL);
    sigaction(SIGXFSZ, &nothing, NULL);
    return host.channel >= 0 && setvbuf(stdout, NULL, _IOLBF, 0) == 0;
}

static bool load(const char *path) {
    if (!*path)
        return host_declare(insdog_plugin_init);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, "insdog_plugin_init") : NULL;
    if (!library)
        host_refuse("it is not a usable shared library: %s", dlerror());
    else if (!symbol)
        host_refuse("%s has no function insdog_plugin_init; INSDOG_PLUGIN defines it", path);
    uint32_t (*init)(const insdog_host *) = NULL;
    memcpy(&init, &symbol, sizeof init);
    return init && host_declare(init);
}

static void run_function(Message request) {
    const char *name = request.parts[0]->text;
    bool is_scene = text_equal(request.parts[1]->text, "true");
    host.options = request.parts[2];
    host.unread_results = request.parts[5];
    host.records_files = text_equal(request.parts[6]->text, "true");
    value_to_integer(request.parts[4], &host.deadline);
    if (chdir(request.parts[3]->text) != 0) {
        host_fail("cannot enter the folder '%s': %s", request.parts[3]->text, strerror(errno));
        return;
    }
    for (size_t i = 0; i < host.functions.count; i++) {
        const Registered *function = &host.functions.items[i];
        if (function->run && function->is_scene == is_scene && text_equal(function->name, name)) {
            function->run();
            return;
        }
    }
    host_fail("the plugin no longer has the %s '%s'", is_scene ? "scene" : "act", name);
}

static void finish(void) {
    (void)fflush(stdout);
    host_tell((Message){.kind = WIRE_DONE});
    host_flush();
    host.options = host.unread_results = NULL;
    host.records_files = false;
    arena_free(&host.arena);
}

static void release_held(void) {
    if (host.release)
        host.release();
    host.release = NULL;
}

/* A service may need what the plugin holds at any time, so a pause between steps releases it. */
static Message await_call(void) {
    for (;;) {
        struct pollfd channel = {host.channel, POLLIN, 0};
        if (host.release && host.inbox.taken == host.inbox.bytes.length) {
            spin_poll(&channel, 1);
            if (!channel.revents && poll(&channel, 1, LONGEST_HOLD_MS) <= 0)
                release_held();
        }
        Message message = host_receive();
        if (message.kind != WIRE_CALL)
            release_held();
        if (message.kind != WIRE_RELEASE)
            return message;
        finish();
    }
}

int worker_main(const char *purpose, const char *path) {
    if (!prepare_process())
        return EXIT_FAILURE;
    bool is_loaded = load(path);
    if (text_equal(purpose, WORKER_DESCRIBES)) {
        if (is_loaded)
            host_tell((Message){WIRE_DESCRIPTION,
                                {host_describe(&host.arena), value_bool(host.is_stateful)}});
        else
            host_fail("%s", host.refusal);
        finish();
        _exit(EXIT_SUCCESS); /* it is about to be killed, so destructors would be cut off */
    }
    for (;;) {
        Message request = await_call();
        if (request.kind != WIRE_CALL)
            return request.kind == WIRE_EXIT ? EXIT_SUCCESS : EXIT_FAILURE;
        host.must_stop = 0; /* the signal for the last call may have come after its end */
        if (is_loaded)
            run_function(request);
        else
            host_fail("cannot load the plugin: %s", host.refusal);
        finish();
    }
}
