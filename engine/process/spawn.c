#include "process/spawn.h"

#include "base/files.h"
#include "base/text.h"
#include "process/exec.h"
#include "process/status.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static Trap *current_trap;

void process_use_trap(Trap *trap) {
    current_trap = trap;
}

static const char *search_path_of(const char *const *environment) {
    for (; *environment; environment++)
        if (text_starts_with(*environment, "PATH="))
            return *environment + strlen("PATH=");
    return "/usr/local/bin:/usr/bin:/bin";
}

/* As execvp looks a program up, but with the child's PATH and folder rather than ours. */
static int find_program(const Spawn *spawn, Buffer *path) {
    int problem = ENOENT;
    for (const char *entry = search_path_of(spawn->environment);; entry++) {
        int length = (int)strcspn(entry, ":");
        buffer_set_length(path, 0);
        if (*entry != '/')
            buffer_format(path, "%s/", spawn->folder ? spawn->folder : ".");
        buffer_format(path, "%.*s/%s", length, entry, spawn->arguments[0]);
        struct stat status;
        if (stat(path->data, &status) == 0 && S_ISREG(status.st_mode)) {
            if (access(path->data, X_OK) == 0)
                return 0;
            problem = EACCES;
        }
        entry += length;
        if (!*entry)
            return problem;
    }
}

/* An executable file with no `#!` is a shell script, as it is for execvp and the shell. */
static int start_as_script(const Spawn *spawn, const char *path, pid_t *child) {
    VEC(const char *) arguments = {0};
    VEC_PUSH(arguments, "/bin/sh");
    VEC_PUSH(arguments, path);
    for (size_t i = 1; VEC_LAST(arguments); i++)
        VEC_PUSH(arguments, spawn->arguments[i]);
    int problem = exec_child(spawn, current_trap, "/bin/sh", arguments.items, child);
    VEC_FREE(arguments);
    return problem;
}

int process_spawn(const Spawn *spawn, pid_t *child) {
    Buffer found = {0};
    int problem = strchr(spawn->arguments[0], '/') ? 0 : find_program(spawn, &found);
    const char *path = found.data ? found.data : spawn->arguments[0];
    if (!problem)
        problem = exec_child(spawn, current_trap, path, spawn->arguments, child);
    if (problem == ENOEXEC)
        problem = start_as_script(spawn, path, child);
    buffer_free(&found);
    return problem;
}

int descriptor_of_bytes(const char *data, size_t length) {
    int descriptor = memfd_create("input", MFD_CLOEXEC);
    if (descriptor >= 0 &&
        (!file_write_all(descriptor, data, length) || lseek(descriptor, 0, SEEK_SET) != 0))
        descriptor_close(&descriptor);
    return descriptor;
}

void descriptor_close(int *descriptor) {
    int cause = errno;
    if (*descriptor != NO_DESCRIPTOR)
        close(*descriptor);
    *descriptor = NO_DESCRIPTOR;
    errno = cause;
}

void process_describe_end(Buffer *out, int wait_status) {
    if (WIFEXITED(wait_status))
        buffer_format(out, "exited with status %d", WEXITSTATUS(wait_status));
    else if (signal_name(WTERMSIG(wait_status)))
        buffer_format(out, "was killed by SIG%s", signal_name(WTERMSIG(wait_status)));
    else
        buffer_format(out, "was killed by signal %d", WTERMSIG(wait_status));
}
