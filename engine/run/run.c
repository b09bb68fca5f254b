/* Sets a run up, turns the loop until every job has ended, and gives the verdict. */
#include "base/text.h"
#include "run/debt.h"
#include "run/environment.h"
#include "run/events.h"
#include "run/job.h"
#include "run/schedule.h"
#include "run/workspace.h"
#include "step/variables.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool prepare_plays(Run *run, Diagnostics *diagnostics) {
    const Plan *plan = run->plan;
    bool resolved = true;
    run->plays = ARENA_ARRAY(&run->arena, Play, plan->suite->count);
    for (size_t i = 0; i < plan->suite->count; i++) {
        run->plays[i] = (Play){.scenario = &plan->suite->scenarios[i], .mode = plan->modes[i]};
        events_learn_secrets(run, &run->plays[i], run->options->overrides);
    }
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        Play *play = &run->plays[plan->scenarios.items[i]];
        if (play->scenario->disabled)
            continue;
        resolved &= variables_resolve(&run->arena, play->scenario->library, run->options->overrides,
                                      &play->variables, diagnostics);
        events_learn_secrets(run, play, play->variables);
    }
    return resolved;
}

/* Each argument is masked before it is quoted, since quoting may change how a secret reads. */
static const char *describe_command(Run *run) {
    Buffer command = {0};
    for (size_t i = 0; i < run->options->arguments.count; i++) {
        buffer_add_text(&command, i ? " " : "");
        text_write_shell_word(
            &command, secrets_mask(run->secrets, &run->arena, run->options->arguments.items[i]));
    }
    return buffer_finish(&command, &run->arena);
}

static void begin(Run *run) {
    char *folder = getcwd(NULL, 0);
    run->began = loop_now(run->loop);
    run->record = (RunRecord){.command = describe_command(run),
                              .folder = arena_strdup(&run->arena, folder ? folder : ""),
                              .started_at = clock_wall(),
                              .status = "running"};
    free(folder);
    store_begin_run(run->store, &run->record);
    run->workspace = workspace_new(store_folder(run->store), run->record.id);
    run->environments = environment_cache_new();
    run->nodes = xcalloc(run->plan->nodes.count, sizeof(NodeState));
    VEC_PUSH(run->listeners, store_listener(run->store));
    for (size_t i = 0; i < run->options->listener_count; i++)
        VEC_PUSH(run->listeners, run->options->listeners[i]);
    NOTIFY(run, run_started, &run->record);
}

static void halt(Run *run, Halt level, const char *reason, const char *consequence) {
    run->halt = level;
    run->halt_reason = reason;
    events_notice(run, false, "%s: %s", reason, consequence);
}

static void heed_signals_and_deadline(Run *run) {
    Halt before = run->halt;
    int number = loop_stop_signal(run->loop);
    Micros deadline = run->options->deadline;
    if (before < HALT_CLEAN_UP && loop_was_signalled_again(run->loop)) {
        halt(run, HALT_CLEAN_UP, "interrupted again", "abandoning the clean-up");
    } else if (before < HALT_STEPS && number) {
        halt(run, HALT_STEPS,
             arena_format(&run->arena, "interrupted by SIG%s", sigabbrev_np(number)),
             "cleaning up; another signal abandons that");
    } else if (before < HALT_STEPS && deadline &&
               loop_has_reached(run->loop, run->began + deadline)) {
        halt(run, HALT_STEPS,
             arena_format(&run->arena, "the deadline of %s has passed",
                          duration_text(deadline).text),
             "cleaning up");
        run->failed = true;
    }
}

/* Gives the task jobs until one has to wait, or none is ready. Returns whether any job ended. */
static bool keep_busy(Task *task, Schedule *schedule) {
    bool ended_any = false;
    for (;;) {
        if (!task->top) {
            task->job = schedule_take(schedule);
            if (task->job == NO_NODE)
                return ended_any;
            job_start(task);
        }
        if (!task_advance(task))
            return ended_any;
        schedule_finish(schedule, task->job);
        ended_any = true;
    }
}

static void run_jobs(Run *run) {
    Schedule *schedule = schedule_new(run->plan);
    Task task = {.run = run};
    for (;;) {
        heed_signals_and_deadline(run);
        keep_busy(&task, schedule);
        if (!task.top)
            break;
        events_idle(run);
        loop_wait(run->loop);
    }
    schedule_free(schedule);
}

static int conclude(Run *run) {
    RunRecord *record = &run->record;
    loop_look(run->loop);
    int number = loop_stop_signal(run->loop);
    if (run->halt == HALT_CLEAN_UP)
        debts_list_abandoned(run);
    if (number) {
        record->status = "interrupted";
        record->exit_code = EXIT_SIGNAL_BASE + number;
    } else if (run->failed) {
        record->status = "failed";
        record->exit_code = EXIT_FAILED;
    } else {
        record->status = run->ran_a_test ? "passed" : "empty";
        record->exit_code = run->ran_a_test || run->options->allow_empty ? EXIT_PASSED : EXIT_EMPTY;
    }
    record->duration = loop_now(run->loop) - run->began;
    NOTIFY(run, run_ended, record, run->results.items, run->results.count);
    workspace_free(run->workspace);
    environment_cache_free(run->environments);
    return (int)record->exit_code;
}

int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics) {
    Run run = {.plan = plan, .options = options, .store = store, .secrets = secrets_new()};
    int status = EXIT_USAGE;
    if (prepare_plays(&run, diagnostics)) {
        run.loop = loop_new();
        if (!run.loop)
            diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "cannot watch for signals: %s",
                     strerror(errno));
    }
    if (run.loop) {
        begin(&run);
        run_jobs(&run);
        status = conclude(&run);
        loop_free(run.loop);
    }
    free(run.nodes);
    VEC_FREE(run.listeners);
    VEC_FREE(run.results);
    secrets_free(run.secrets);
    arena_free(&run.arena);
    return status;
}
