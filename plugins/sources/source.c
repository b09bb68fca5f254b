#include "source.h"

#include "journal.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* A server that dies before it is ready writes nothing, so its service is looked at this often. */
enum { LOOK_INTERVAL_MS = 50, LARGEST_ANSWER = 64 * 1024 };

static const char *program_path(const char *program) {
    Dl_info plugin;
    const char *slash = dladdr(&insdog, &plugin) ? strrchr(plugin.dli_fname, '/') : NULL;
    return slash ? insdog->format("%.*s/%s", (int)(slash - plugin.dli_fname), plugin.dli_fname,
                                  program)
                 : program;
}

/* Closes the descriptor. NULL if it does not give JSON before the step has to stop. */
static const insdog_value *read_answer(int descriptor) {
    char *text = insdog->allocate(LARGEST_ANSWER);
    size_t length = 0;
    for (ssize_t got = 1; got > 0 && insdog->time_left(); length += got > 0 ? (size_t)got : 0)
        got = read(descriptor, text + length, LARGEST_ANSWER - length);
    close(descriptor);
    return insdog->parse_json(text, length);
}

/* Closing an inotify descriptor would take longer than a server takes to start. */
static const insdog_value *wait_until_ready(const char *folder, const insdog_value *service) {
    const char *path = insdog->format("%s/" SOURCE_READY, folder);
    int ready = -1;
    bool is_running = true;
    for (unsigned looks = 1;
         (ready = open(path, O_RDONLY | O_CLOEXEC)) < 0 && is_running && insdog->time_left();
         looks++) {
        poll(NULL, 0, 1);
        if (looks % LOOK_INTERVAL_MS == 0)
            is_running =
                insdog->boolean(insdog->get(insdog->service_state(service), "running"), false);
    }
    return ready < 0 ? NULL : read_answer(ready);
}

static bool write_settings(const char *folder, const insdog_value *settings) {
    FILE *file = fopen(insdog->format("%s/" SOURCE_SETTINGS, folder), "we");
    bool is_written = file && fputs(insdog->json(settings), file) >= 0;
    if (file && fclose(file) == 0 && is_written)
        return true;
    insdog->error("cannot write to '%s': %s", folder, strerror(errno));
    return false;
}

static void add_results(insdog_value *handle, const insdog_value *entries) {
    for (size_t i = 0; i < insdog->length(entries); i++) {
        insdog->put(handle, insdog->key(entries, i), insdog->item(entries, i));
        insdog->set_result(insdog->key(entries, i), insdog->item(entries, i));
    }
}

bool source_start(const char *program, const char *kind, const insdog_value *settings) {
    const char *folder = insdog->temp_dir();
    if (!folder || !write_settings(folder, settings))
        return false;
    insdog_value *command = insdog->make_list();
    insdog->append(command, insdog->make_text(program_path(program)));
    insdog->append(command, insdog->make_text(folder));
    const insdog_value *service = insdog->start_service(command, NULL);
    const insdog_value *ready = service ? wait_until_ready(folder, service) : NULL;
    if (service && !ready)
        insdog->error("%s ended before it was ready; its log is %s", program,
                      insdog->text(insdog->get(service, "log")));
    if (insdog->get(ready, "error"))
        insdog->fail("%s", insdog->text(insdog->get(ready, "error")));
    if (!ready || insdog->get(ready, "error"))
        return false;
    insdog_value *handle = insdog->make_map();
    add_results(handle, ready);
    add_results(handle, service);
    insdog->put(handle, "kind", insdog->make_text(kind));
    insdog->put(handle, "folder", insdog->make_text(folder));
    if (insdog->option("as"))
        insdog->set_export(insdog->text(insdog->option("as")), handle);
    return true;
}

bool source_is_alive(const insdog_value *handle) {
    const char *folder = insdog->text(insdog->get(handle, "folder"));
    int alive = open(insdog->format("%s/" SOURCE_ALIVE, folder), O_RDONLY | O_CLOEXEC);
    bool is_alive = alive >= 0 && flock(alive, LOCK_SH | LOCK_NB) != 0;
    if (alive >= 0)
        close(alive);
    return is_alive;
}

/* The folder's path may be too long for a socket's address. */
static int connect_to_control(const char *folder) {
    int parent = open(folder, O_PATH | O_CLOEXEC);
    if (parent < 0)
        return -1;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/" SOURCE_CONTROL,
                   parent);
    int control = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (control >= 0 && connect(control, (struct sockaddr *)&address, sizeof address) != 0) {
        close(control);
        control = -1;
    }
    close(parent);
    return control;
}

const insdog_value *source_ask(const insdog_value *handle, const insdog_value *request) {
    const char *text = insdog->json(request);
    int control = connect_to_control(insdog->text(insdog->get(handle, "folder")));
    const insdog_value *answer = NULL;
    if (control >= 0) {
        (void)send(control, text, strlen(text), MSG_NOSIGNAL);
        shutdown(control, SHUT_WR);
        answer = read_answer(control);
    }
    if (!answer)
        insdog->error("the %s does not answer; its log is %s",
                      insdog->text(insdog->get(handle, "kind")),
                      insdog->text(insdog->get(handle, "log")));
    else if (insdog->get(answer, "error"))
        insdog->error("%s", insdog->text(insdog->get(answer, "error")));
    return insdog->get(answer, "error") ? NULL : answer;
}

const insdog_value *source_option(const char *name, const char *kind, const char *wanted) {
    const insdog_value *handle = insdog->option(name);
    const char *given = insdog->text(insdog->get(handle, "kind"));
    if (given && strcmp(given, kind) == 0 && insdog->get(handle, "folder"))
        return handle;
    insdog->error("'%s' must be %s: the whole variable that its `as` names", name, wanted);
    return NULL;
}
