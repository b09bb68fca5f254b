#include "cli/watch/controls.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/signalfd.h>
#include <unistd.h>

bool controls_open(Controls *controls) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGCONT, SIGCHLD};
    sigset_t taken;
    sigemptyset(&taken);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaddset(&taken, numbers[i]);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN)
        sigdelset(&taken, SIGHUP);
    controls->signals = signalfd(-1, &taken, SFD_NONBLOCK | SFD_CLOEXEC);
    return controls->signals >= 0 && signal(SIGCHLD, SIG_DFL) != SIG_ERR &&
           sigprocmask(SIG_BLOCK, &taken, &controls->mask) == 0;
}

void controls_close(Controls *controls) {
    close(controls->signals);
    sigprocmask(SIG_SETMASK, &controls->mask, NULL);
}

void controls_take_keys(Controls *controls) {
    if (controls->has_keys || tcgetattr(STDIN_FILENO, &controls->settings) != 0)
        return;
    pid_t foreground = tcgetpgrp(STDIN_FILENO);
    if (foreground > 0 && foreground != getpgrp())
        return;
    struct termios single = controls->settings;
    single.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    single.c_cc[VMIN] = 1;
    single.c_cc[VTIME] = 0;
    controls->has_keys = tcsetattr(STDIN_FILENO, TCSANOW, &single) == 0;
}

void controls_release_keys(Controls *controls) {
    if (controls->has_keys)
        tcsetattr(STDIN_FILENO, TCSANOW, &controls->settings);
    controls->has_keys = false;
}

char controls_read_key(Controls *controls) {
    char key = 0;
    ssize_t length = read(STDIN_FILENO, &key, 1);
    if (length == 0 || (length < 0 && errno != EINTR && errno != EAGAIN))
        controls_release_keys(controls);
    return key;
}

bool controls_in_foreground(void) {
    int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal < 0)
        return false;
    bool is_foreground = tcgetpgrp(terminal) == getpgrp();
    close(terminal);
    return is_foreground;
}

static void suspend(Controls *controls) {
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    controls_release_keys(controls);
    kill(getpid(), SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL); /* returns once the program is continued */
    sigprocmask(SIG_BLOCK, &stop, NULL);
}

void controls_read_signal(Controls *controls, pid_t round) {
    struct signalfd_siginfo info;
    if (read(controls->signals, &info, sizeof info) != sizeof info || info.ssi_signo == SIGCHLD)
        return;
    int number = (int)info.ssi_signo;
    /* A terminal signals the whole group, except that a hang-up goes to the session's leader. */
    bool reached_round = round && info.ssi_code == SI_KERNEL && getpgid(round) == getpgrp() &&
                         (number != SIGHUP || getsid(0) != getpid());
    if (round && !reached_round)
        kill(round, number);
    if (number == SIGTSTP)
        suspend(controls);
    else if (number != SIGCONT && !controls->ended_by)
        controls->ended_by = number;
    if (!round && !controls->ended_by)
        controls_take_keys(controls);
}
