#include "cli/bisect/trial.h"

#include "base/text.h"
#include "cli/owner_files.h"
#include "cli/storage.h"
#include "report/console/console_base.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* What a trial's own process does: it runs a plan from fresh set-up, and judges the subject. */

enum { TRIAL_TEXT_SIZE = 1024 };

/* It lies in memory that the parent shares. */
typedef struct TrialReport {
    bool is_complete, is_bad_usage;
    bool has_run, has_failed;      /* the subject, with its `when` scenes */
    char trouble[TRIAL_TEXT_SIZE]; /* why the trial proves nothing, or empty */
    char remark[TRIAL_TEXT_SIZE];  /* set-up that failed for other tests, or empty */
} TrialReport;

typedef struct Child {
    const Trials *trials;
    TrialReport *report;
    Store *store;
    RunOptions options;
} Child;

static void describe(char *text, const SceneRecord *scene) {
    if (!*text)
        (void)snprintf(text, TRIAL_TEXT_SIZE, "'%s' %s%s: %s", scene->scene,
                       scene->status == STATUS_FAILED ? "" : "was ", status_name(scene->status),
                       scene->reason ? scene->reason : "no reason was given");
}

static void note_trouble(TrialReport *report, const char *text) {
    if (!*report->trouble)
        (void)snprintf(report->trouble, TRIAL_TEXT_SIZE, "%s", text);
}

static void judge_scene(void *context, const SceneRecord *scene) {
    const Child *child = context;
    const Suspects *suspects = child->trials->suspects;
    TrialReport *report = child->report;
    Pick subject = suspects->tests.items[suspects->subject];
    if (scene->tolerated)
        return;
    if (!role_is_test(scene->role)) {
        /* After a closer has failed, no later trial would start afresh. */
        if (scene->status == STATUS_FAILED)
            describe(scene_is_closing(scene) ? report->trouble : report->remark, scene);
        return;
    }
    if (!text_equal(scene->scenario_key, pick_scenario(suspects, subject)->library->key) ||
        !text_equal(scene->role == ROLE_WHEN ? scene->serves : scene->scene,
                    pick_scene(suspects, subject)->name))
        return;
    bool was_judged = scene->status == STATUS_FAILED || status_is_success(scene->status);
    report->has_run |= was_judged;
    report->has_failed |= scene->status == STATUS_FAILED;
    if (!was_judged && !report->has_failed &&
        (scene->role == ROLE_TEST || scene->status == STATUS_BLOCKED))
        describe(report->trouble, scene);
}

static void pass_on_warning(void *context, bool is_warning, const char *text) {
    const Child *child = context;
    if (is_warning && !child->trials->count)
        command_warn(child->trials->invocation, "%s", text);
}

/* Whether a scene of the scenarios in question owns the row. */
static bool is_ours(void *context, Owner owner) {
    const Plan *whole = &((const Child *)context)->trials->suspects->whole;
    for (size_t i = 0; i < whole->scenarios.count; i++) {
        const Scenario *scenario = &whole->suite->scenarios[whole->scenarios.items[i]];
        if (text_equal(owner.scenario_key, scenario->library->key))
            return true;
        for (size_t at = 0; at < scenario->scene_count; at++)
            if (text_equal(owner.scenario_key, scenario->scenes[at].library->key) &&
                text_equal(owner.scene, scenario->scenes[at].name))
                return true;
    }
    return false;
}

/* The name of a scene whose state is kept or left open, or NULL. */
static const char *find_open_state(Child *child) {
    Arena *arena = &child->trials->invocation->arena;
    KeptRows kept = ledger_kept(child->store, arena);
    DebtRows debts = ledger_debts(child->store, arena);
    const char *scene = NULL;
    for (size_t i = 0; i < kept.count; i++)
        if (is_ours(child, kept.items[i].owner))
            scene = kept.items[i].owner.scene;
    for (size_t i = 0; i < debts.count; i++)
        if (debts.items[i].state == DEBT_LEFT && is_ours(child, debts.items[i].opener))
            scene = debts.items[i].opener.scene;
    VEC_FREE(kept);
    VEC_FREE(debts);
    return scene;
}

static bool close_open_state(Child *child) {
    if (!find_open_state(child))
        return true;
    CleanupOptions cleanup = {.selects = is_ours, .context = child};
    int status = run_cleanup(child->store, &child->options, &cleanup);
    const char *scene = find_open_state(child);
    if (scene)
        note_trouble(child->report,
                     arena_format(&child->trials->invocation->arena,
                                  "the state of '%s' cannot be closed; see 'insdog state'", scene));
    return status == EXIT_PASSED && !scene;
}

static void run_afresh(Child *child, Plan *plan) {
    const Trials *trials = child->trials;
    /* Nothing is kept, so even a trial that is killed leaves no polluted state to be reused. */
    for (size_t i = 0; i < plan->nodes.count; i++)
        plan->nodes.items[i].reuse = (NodeReuse){0};
    if (!close_open_state(child))
        return;
    Diagnostics diagnostics = {0};
    if (run_plan(plan, child->store, &child->options, &diagnostics) == EXIT_USAGE) {
        Buffer text = {0};
        diagnostics_write(&diagnostics, &text, false);
        buffer_set_length(&text, text_trim_newlines(buffer_text(&text), text.length));
        note_trouble(child->report, buffer_finish(&text, &trials->invocation->arena));
        child->report->is_bad_usage = true;
    }
    diagnostics_free(&diagnostics);
    close_open_state(child);
}

static void trial_child_run(const Trials *trials, Plan *plan, TrialReport *report) {
    Invocation *invocation = trials->invocation;
    OwnerFiles owner_files = owner_files_make(&trials->workload->catalog);
    Child child = {.trials = trials, .report = report, .store = storage_open(invocation)};
    Listener listener = {.context = &child, .scene_ended = judge_scene, .notice = pass_on_warning};
    child.options = (RunOptions){.files = &owner_files.files,
                                 .overrides = trials->workload->overrides,
                                 .step_timeout = trials->step_timeout,
                                 .fresh = true,
                                 .is_trial = true,
                                 .arguments = invocation->words,
                                 .listeners = &listener,
                                 .listener_count = 1};
    report->is_bad_usage = !child.store;
    if (child.store)
        run_afresh(&child, plan);
    if (!child.store || storage_close(invocation, child.store, EXIT_PASSED) != EXIT_PASSED)
        note_trouble(report, "the store cannot be used");
    if (!report->has_run)
        note_trouble(report, "the test did not run");
    owner_files_free(&owner_files);
    terminal_flush(&invocation->err);
    report->is_complete = true;
}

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
    trials->trouble = arena_strdup(&trials->invocation->arena, trouble);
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
    Terminal *err = &trials->invocation->err;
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
