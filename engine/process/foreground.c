#include "process/foreground.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

/* How long a program that was asked to end has before it is killed. */
#define GRACE (2 * SECOND)

typedef struct Foreground {
    pid_t child;
    bool is_interactive;
    int terminal; /* the controlling one, or NO_DESCRIPTOR */
    bool is_lent; /* the child, or a job of the child, has the terminal */
    bool wants_terminal;
    struct termios modes; /* ours, while the terminal is lent */
    int stop_signal;
    Micros kill_at;
} Foreground;

static bool has_terminal(const Foreground *self) {
    return self->terminal != NO_DESCRIPTOR && tcgetpgrp(self->terminal) == getpgrp();
}

static void lend_terminal(Foreground *self) {
    if (self->wants_terminal && has_terminal(self) && tcgetattr(self->terminal, &self->modes) == 0)
        self->is_lent = tcsetpgrp(self->terminal, self->child) == 0;
}

static void take_terminal_back(Foreground *self, bool restores_modes) {
    if (self->is_lent && tcsetpgrp(self->terminal, getpgrp()) == 0 && restores_modes)
        tcsetattr(self->terminal, TCSANOW, &self->modes);
    self->is_lent = false;
}

/* Stops our whole job, as Ctrl-Z would have, and returns once the job is continued. */
static void suspend_job(void) {
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    kill(0, SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL);
    sigprocmask(SIG_BLOCK, &stop, NULL);
}

static void follow_stop(Foreground *self, int number) {
    if (self->terminal == NO_DESCRIPTOR)
        return;
    bool asks_for_terminal = number == SIGTTIN || number == SIGTTOU;
    self->wants_terminal |= asks_for_terminal;
    take_terminal_back(self, false);
    if (!asks_for_terminal || !has_terminal(self))
        suspend_job();
    lend_terminal(self);
    /* An orphaned job cannot be suspended, and its child would stop again at once. */
    if (asks_for_terminal && !self->is_lent)
        usleep(100 * MILLISECOND);
    kill(-self->child, SIGCONT);
}

static void pass_on(Foreground *self, const siginfo_t *signal) {
    int number = signal->si_signo;
    bool is_key = number == SIGTSTP || (number == SIGINT && signal->si_code == SI_KERNEL);
    if (is_key) {
        kill(-self->child, number);
    } else if (number != SIGCHLD && !self->stop_signal) {
        self->stop_signal = number;
        self->kill_at = clock_monotonic() + GRACE;
        /* An interactive shell ignores SIGINT and SIGTERM. */
        kill(-self->child, self->is_interactive ? SIGHUP : number);
        kill(-self->child, SIGCONT);
    }
}

/* `signals` are those that the loop has blocked. */
static int wait_for_end(Foreground *self, const sigset_t *signals) {
    static const struct timespec look_again = {.tv_nsec = 50 * MILLISECOND * 1000};
    for (int status = 0;;) {
        pid_t changed = waitpid(self->child, &status, WNOHANG | WUNTRACED);
        if (changed && !WIFSTOPPED(status))
            return status;
        if (changed && !self->stop_signal)
            follow_stop(self, WSTOPSIG(status));
        if (self->stop_signal && clock_monotonic() >= self->kill_at)
            kill(-self->child, SIGKILL);
        siginfo_t signal;
        if (sigtimedwait(signals, &signal, self->stop_signal ? &look_again : NULL) > 0)
            pass_on(self, &signal);
    }
}

/* Gives the loop the signals that were taken from it, and ends what the child left. */
static void wind_up(const Foreground *self, Loop *loop, const Group *group) {
    bool has_hung_up = self->terminal != NO_DESCRIPTOR && tcgetpgrp(self->terminal) < 0;
    if (self->stop_signal || has_hung_up)
        (void)raise(self->stop_signal ? self->stop_signal : SIGHUP);
    (void)raise(SIGCHLD);
    loop_look(loop);
    Stopper stopper;
    stopper_begin_with_strays(&stopper, loop, group);
    while (!stopper_is_done(&stopper, loop, false))
        loop_wait(loop);
    loop_wake(loop); /* the waits above used up the wishes of others */
}

int foreground_run(Loop *loop, Spawn spawn, Group *group, int *status) {
    Micros began = loop_now(loop);
    Foreground self = {.is_interactive = spawn.is_interactive,
                       .terminal = open("/dev/tty", O_RDWR | O_CLOEXEC | O_NONBLOCK)};
    /* In a pipeline, a pager may need the terminal. The child then gets it only by using it. */
    self.wants_terminal = spawn.is_interactive || (isatty(spawn.input) && isatty(spawn.output));
    self.is_lent = self.wants_terminal && tcgetpgrp(spawn.input) == getpgrp() &&
                   tcgetattr(self.terminal, &self.modes) == 0;
    spawn.session = self.is_lent ? SPAWN_FOREGROUND : SPAWN_BACKGROUND;

    sigset_t output_stop;
    sigset_t before;
    sigemptyset(&output_stop);
    sigaddset(&output_stop, SIGTTOU); /* which setting the foreground group would raise */
    sigprocmask(SIG_BLOCK, &output_stop, &before);
    int problem = process_spawn(&spawn, &self.child);
    if (!problem) {
        group_set_leader(group, self.child);
        *status = wait_for_end(&self, loop_signals(loop));
    }
    take_terminal_back(&self, problem || self.is_interactive || WIFSIGNALED(*status));
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (!problem)
        wind_up(&self, loop, group);
    descriptor_close(&self.terminal);
    loop_set_back(loop, began);
    return problem;
}
