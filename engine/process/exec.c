#include "process/exec.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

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

int exec_child(const Spawn *spawn, Trap *trap, const char *path, const char *const *arguments,
               pid_t *child) {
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
