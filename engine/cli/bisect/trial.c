#include "cli/bisect/trial.h"

#include "base/text.h"
#include "cli/bisect/trial_child.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static sigset_t block_signals(void) {
    static const int always[] = {SIGINT, SIGTERM, SIGCHLD, SIGTSTP};
    sigset_t signals;
    struct sigaction hangup;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(always); i++)
        sigaddset(&signals, always[i]);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&signals, SIGHUP);
    (void)signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return signals;
}

static TrialResult stop(Trials *trials, int status, const char *trouble) {
    trials->status = status;
    trials->trouble = arena_strdup(&trials->call->arena, trouble);
    return TRIAL_STOPPED;
}

/* Passes signals on until the child has ended. Returns the one that asked to stop, or 0. */
static int await_child(pid_t child, const sigset_t *signals) {
    int stop_signal = 0;
    while (waitpid(child, NULL, WNOHANG) == 0) {
        int number = sigwaitinfo(signals, NULL);
        if (number < 0 || number == SIGCHLD)
            continue;
        kill(child, number);
        if (number == SIGTSTP) {
            (void)raise(SIGSTOP);
            kill(child, SIGCONT);
        } else if (!stop_signal) {
            stop_signal = number;
        }
    }
    return stop_signal;
}

static TrialResult run_in_child(Trials *trials, Plan *plan, TrialReport *report) {
    sigset_t signals = block_signals();
    pid_t child = fork();
    if (child < 0)
        return stop(trials, EXIT_FAILED, strerror(errno));
    if (child == 0) {
        /* In the parent's group it would get Ctrl-C twice, and abandon its clean-up. */
        setpgid(0, 0);
        (void)signal(SIGTTOU, SIG_IGN);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        trial_child_run(trials, plan, report);
        _exit(0);
    }
    int number = await_child(child, &signals);
    if (number)
        return stop(trials, EXIT_SIGNAL_BASE + number, "interrupted");
    if (!report->is_complete)
        return stop(trials, EXIT_FAILED, "the trial's process died; run 'insdog cleanup'");
    if (*report->trouble)
        return stop(trials, report->is_bad_usage ? EXIT_USAGE : EXIT_FAILED, report->trouble);
    return report->has_failed ? TRIAL_FAILED : TRIAL_PASSED;
}

static void write_progress(Trials *trials, const bool *chosen, TrialResult result,
                           const TrialReport *report) {
    static const char *const words[] = {"passed", "failed", "stopped"};
    static const Style styles[] = {STYLE_GREEN, STYLE_RED, STYLE_YELLOW};
    Terminal *err = &trials->call->err;
    size_t count = 0;
    for (size_t i = 0; i < trials->suspects->list.count; i++)
        count += chosen[i];
    terminal_print(err, STYLE_PLAIN, "trial %zu: ", ++trials->count);
    terminal_print(err, styles[result], "%s", words[result]);
    if (count)
        terminal_print(err, STYLE_PLAIN, " after %zu test%s", count, count == 1 ? "" : "s");
    else
        terminal_print(err, STYLE_PLAIN, " alone");
    if (*report->remark)
        terminal_print(err, STYLE_YELLOW, " (%s)", report->remark);
    terminal_end_line(err);
    terminal_flush(err);
}

TrialResult trial_run(void *context, const bool *chosen) {
    Trials *trials = context;
    TrialReport *report =
        mmap(NULL, sizeof *report, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (report == MAP_FAILED)
        return stop(trials, EXIT_FAILED, strerror(errno));
    Plan plan;
    Picks picks = {0};
    TrialResult result = suspects_plan(trials->suspects, chosen, &plan, &picks)
                             ? run_in_child(trials, &plan, report)
                             : stop(trials, EXIT_USAGE, "the trial cannot be planned");
    write_progress(trials, chosen, result, report);
    munmap(report, sizeof *report);
    plan_free(&plan);
    VEC_FREE(picks);
    return result;
}
