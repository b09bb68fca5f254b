#include "process/spawn.h"

#include "base/files.h"
#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* What every spawn shares, made at the first. */
static struct {
    bool is_ready;
    int null_device;
    posix_spawnattr_t attributes;
} common;

static void hide_inherited_descriptors(void) {
    enum { CLOSE_ON_EXEC = 1U << 2 };
    if (syscall(SYS_close_range, 3, ~0U, CLOSE_ON_EXEC) == 0)
        return;
    DIR *folder = opendir("/proc/self/fd"); /* before Linux 5.11 */
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        int descriptor = (int)strtol(entry->d_name, NULL, 10);
        if (descriptor > STDERR_FILENO)
            fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    if (folder)
        closedir(folder);
}

static bool has_terminal(void) {
    int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool found = terminal >= 0;
    descriptor_close(&terminal);
    return found;
}

static bool prepare_common(void) {
    /* A background group that reads the terminal is stopped until its timeout. In a session of its
     * own it has no terminal, and a password prompt fails at once. */
    int grouping = has_terminal() ? POSIX_SPAWN_SETSID : POSIX_SPAWN_SETPGROUP;
    common.null_device = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (common.null_device < 0)
        return false;
    hide_inherited_descriptors();
    sigset_t signals;
    posix_spawnattr_init(&common.attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&common.attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&common.attributes, &signals);
    posix_spawnattr_setflags(&common.attributes,
                             (short)(grouping | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF));
    common.is_ready = true;
    return true;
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

static int start(const Spawn *spawn, const char *path, const char *const *arguments, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int streams[] = {spawn->input, spawn->output, spawn->errors};
    for (int i = 0; i < 3; i++)
        posix_spawn_file_actions_adddup2(
            &actions, streams[i] == NO_DESCRIPTOR ? common.null_device : streams[i], i);
    if (spawn->extra != NO_DESCRIPTOR)
        posix_spawn_file_actions_adddup2(&actions, spawn->extra, 3);
    if (spawn->folder)
        posix_spawn_file_actions_addchdir_np(&actions, spawn->folder);
    int problem = posix_spawn(child, path, &actions, &common.attributes, (char *const *)arguments,
                              (char *const *)spawn->environment);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

/* An executable file with no `#!` is a shell script, as it is for execvp and the shell. */
static int start_as_script(const Spawn *spawn, const char *path, pid_t *child) {
    VEC(const char *) arguments = {0};
    VEC_PUSH(arguments, "/bin/sh");
    VEC_PUSH(arguments, path);
    for (size_t i = 1; VEC_LAST(arguments); i++)
        VEC_PUSH(arguments, spawn->arguments[i]);
    int problem = start(spawn, "/bin/sh", arguments.items, child);
    VEC_FREE(arguments);
    return problem;
}

int process_spawn(const Spawn *spawn, pid_t *child) {
    if (!common.is_ready && !prepare_common())
        return errno;
    Buffer found = {0};
    int problem = strchr(spawn->arguments[0], '/') ? 0 : find_program(spawn, &found);
    const char *path = found.data ? found.data : spawn->arguments[0];
    if (!problem)
        problem = start(spawn, path, spawn->arguments, child);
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
    else if (sigabbrev_np(WTERMSIG(wait_status)))
        buffer_format(out, "was killed by SIG%s", sigabbrev_np(WTERMSIG(wait_status)));
    else
        buffer_format(out, "was killed by signal %d", WTERMSIG(wait_status));
}
