#include "process/loop.h"

#include "process/spin.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

/* Wrappers such as npm pass one Ctrl-C on several times. */
#define SIGNAL_BURST SECOND
#define NEVER INT64_MAX

typedef struct Child {
    pid_t pid;
    bool ended;
    int status;
} Child;

struct Loop {
    VEC(struct pollfd) wishes; /* the first is the signal descriptor */
    VEC(short *) answers;      /* by wish */
    sigset_t signals;
    Micros wake_at;
    bool spins;
    VEC(Child) children;
    Micros suspended_for;
    int stop_signal;
    Micros stopped_at;
    bool signalled_again;
};

static bool is_ignored(int number) {
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

Loop *loop_new(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGTSTP);
    if (!is_ignored(SIGHUP)) /* nohup */
        sigaddset(&signals, SIGHUP);
    int descriptor = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    if (descriptor < 0)
        return NULL;
    (void)signal(SIGCHLD, SIG_DFL); /* if it is ignored, the kernel discards exit statuses */
    sigprocmask(SIG_BLOCK, &signals, NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    Loop *loop = xcalloc(1, sizeof *loop);
    loop->signals = signals;
    loop->wake_at = NEVER;
    loop_want(loop, descriptor, POLLIN, NULL);
    return loop;
}

void loop_free(Loop *loop) {
    close(loop->wishes.items[0].fd);
    VEC_FREE(loop->wishes);
    VEC_FREE(loop->answers);
    VEC_FREE(loop->children);
    free(loop);
}

Micros loop_now(const Loop *loop) {
    return clock_monotonic() - loop->suspended_for;
}

void loop_set_back(Loop *loop, Micros time) {
    loop->suspended_for += loop_now(loop) - time;
    loop->stopped_at = loop->stopped_at < time ? loop->stopped_at : time;
}

const sigset_t *loop_signals(const Loop *loop) {
    return &loop->signals;
}

void loop_want(Loop *loop, int descriptor, short events, short *happened) {
    VEC_PUSH(loop->wishes, (struct pollfd){descriptor, events, 0});
    VEC_PUSH(loop->answers, happened);
}

bool loop_has_reached(Loop *loop, Micros time) {
    if (loop_now(loop) >= time)
        return true;
    loop->wake_at = time < loop->wake_at ? time : loop->wake_at;
    return false;
}

void loop_wake(Loop *loop) {
    loop->wake_at = 0;
}

void loop_spin_first(Loop *loop) {
    loop->spins = true;
}

static Child *find_child(const Loop *loop, pid_t pid) {
    for (size_t i = loop->children.count; i-- > 0;)
        if (loop->children.items[i].pid == pid)
            return &loop->children.items[i];
    return NULL;
}

void loop_track(Loop *loop, pid_t child) {
    VEC_PUSH(loop->children, (Child){.pid = child});
}

void loop_untrack(Loop *loop, pid_t child) {
    Child *found = find_child(loop, child);
    if (found)
        *found = VEC_POP(loop->children);
}

bool loop_has_ended(const Loop *loop, pid_t child, int *status) {
    const Child *found = find_child(loop, child);
    if (found && status)
        *status = found->status;
    return found && found->ended;
}

static void reap(Loop *loop) {
    int status = 0;
    for (pid_t pid = 0; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
        Child *child = find_child(loop, pid);
        if (child && !child->ended)
            *child = (Child){pid, true, status};
    }
}

static void signal_children(const Loop *loop, int number) {
    for (size_t i = 0; i < loop->children.count; i++)
        if (!loop->children.items[i].ended)
            kill(-loop->children.items[i].pid, number);
}

/* Children are outside the terminal's foreground group, so Ctrl-Z has to be passed on. */
static void suspend(Loop *loop) {
    Micros since = clock_monotonic();
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    signal_children(loop, SIGSTOP);
    (void)raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL); /* returns once the program is continued */
    sigprocmask(SIG_BLOCK, &stop, NULL);
    signal_children(loop, SIGCONT);
    loop->suspended_for += clock_monotonic() - since;
}

static void note_stop(Loop *loop, int number) {
    if (!loop->stop_signal) {
        loop->stop_signal = number;
        loop->stopped_at = loop_now(loop);
    } else if (loop_now(loop) - loop->stopped_at > SIGNAL_BURST) {
        loop->signalled_again = true;
    }
}

void loop_look(Loop *loop) {
    struct signalfd_siginfo signals[8];
    ssize_t got = read(loop->wishes.items[0].fd, signals, sizeof signals);
    for (ssize_t i = 0; i < got / (ssize_t)sizeof *signals; i++) {
        if (signals[i].ssi_signo == SIGCHLD)
            reap(loop);
        else if (signals[i].ssi_signo == SIGTSTP)
            suspend(loop);
        else
            note_stop(loop, (int)signals[i].ssi_signo);
    }
}

void loop_wait(Loop *loop) {
    Micros left = loop->wake_at == NEVER ? 0 : loop->wake_at - loop_now(loop);
    left = left > 0 ? left : 0;
    struct timespec timeout = {left / SECOND, left % SECOND * 1000};
    if (!loop->spins || !left || !spin_poll(loop->wishes.items, loop->wishes.count))
        ppoll(loop->wishes.items, loop->wishes.count, loop->wake_at == NEVER ? NULL : &timeout,
              NULL);
    for (size_t i = 1; i < loop->wishes.count; i++)
        *loop->answers.items[i] = loop->wishes.items[i].revents;
    loop->wishes.count = loop->answers.count = 1;
    loop->spins = false;
    loop->wake_at = NEVER;
    if (loop->wishes.items[0].revents)
        loop_look(loop);
}

int loop_stop_signal(const Loop *loop) {
    return loop->stop_signal;
}

bool loop_was_signalled_again(const Loop *loop) {
    return loop->signalled_again;
}
