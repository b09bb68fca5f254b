#include "process/spawn.h"

#include "base/files.h"
#include "base/text.h"
#include "process/status.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* The making of a child process. It is what posix_spawn does, less the new stack and the two
 * system calls for each of 64 signals that this pays on every start. */

enum { STACK_SIZE = 64 * 1024, NOT_STARTED = 127 };

/* What every child shares, found out at the first. */
static struct {
    bool is_ready;
    bool has_terminal;
    int null_device;
    int ignored[NSIG]; /* the signals that we ignore, ended by 0 */
} common;

typedef struct Birth {
    const Spawn *spawn;
    const Trap *trap;
    const char *path;
    const char *const *arguments;
    /* The child sets these. */
    int problem;
    bool was_trap_refused;
} Birth;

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
    common.has_terminal = has_terminal();
    common.null_device = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (common.null_device < 0)
        return false;
    hide_inherited_descriptors();
    int *ignored = common.ignored;
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
            *ignored++ = number;
    }
    common.is_ready = true;
    return true;
}

IN_CHILD static bool hand_over(int descriptor, int number) {
    return (descriptor == number ? fcntl(number, F_SETFD, 0) : dup2(descriptor, number)) >= 0;
}

IN_CHILD static bool set_up_child(const Spawn *spawn) {
    static const struct sigaction as_usual = {.sa_handler = SIG_DFL};
    static const sigset_t none;
    /* A background group that reads the terminal is stopped until its timeout. In a session of its
     * own it has no terminal, and a password prompt fails at once. */
    if ((common.has_terminal && spawn->session == SPAWN_DETACHED ? setsid() : setpgid(0, 0)) < 0)
        return false;
    if ((spawn->session == SPAWN_FOREGROUND && tcsetpgrp(spawn->input, getpgrp()) != 0) ||
        (spawn->is_interactive && prctl(PR_SET_PDEATHSIG, SIGKILL) != 0))
        return false;
    const int streams[] = {spawn->input, spawn->output, spawn->errors};
    for (int i = 0; i < 3; i++)
        if (!hand_over(streams[i] == NO_DESCRIPTOR ? common.null_device : streams[i], i))
            return false;
    if ((spawn->extra != NO_DESCRIPTOR && !hand_over(spawn->extra, 3)) ||
        (spawn->folder && chdir(spawn->folder) != 0))
        return false;
    for (const int *number = common.ignored; *number; number++)
        sigaction(*number, &as_usual, NULL);
    return sigprocmask(SIG_SETMASK, &none, NULL) == 0;
}

IN_CHILD static int become_program(void *argument) {
    Birth *birth = argument;
    /* The trap comes first, since handing descriptors over may replace its sockets. */
    birth->was_trap_refused = birth->trap && !trap_set(birth->trap);
    if (!birth->was_trap_refused && set_up_child(birth->spawn))
        execve(birth->path, (char *const *)birth->arguments,
               (char *const *)birth->spawn->environment);
    birth->problem = errno;
    return NOT_STARTED;
}

/* Runs `path` with `arguments` in place of the spawn's own. Returns 0 or an errno value. The
 * program must spawn from one thread only, and have no signal handler that does anything. */
static int exec_child(const Spawn *spawn, Trap *trap, const char *path,
                      const char *const *arguments, pid_t *child) {
    static _Alignas(64) char stack[STACK_SIZE];
    if (!common.is_ready && !prepare_common())
        return errno;
    Birth birth = {spawn, trap, path, arguments, 0, false};
    pid_t pid =
        clone(become_program, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD, &birth);
    if (pid < 0)
        return errno;
    if (birth.problem)
        waitpid(pid, NULL, 0);
    else
        *child = pid;
    if (!trap || !birth.was_trap_refused)
        return birth.problem;
    trap->refusal = birth.problem;
    return exec_child(spawn, NULL, path, arguments, child);
}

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

int process_spawn_and_wait(const Spawn *spawn, int *status) {
    pid_t child = 0;
    (void)signal(SIGCHLD, SIG_DFL); /* if it were inherited as ignored, there would be no status */
    int problem = process_spawn(spawn, &child);
    return !problem && waitpid(child, status, 0) < 0 ? errno : problem;
}
