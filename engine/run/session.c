#include "run/session.h"

#include "base/text.h"
#include "run/acts/environment.h"
#include "run/acts/worker_pool.h"
#include "run/cleanup/debt.h"
#include "run/events.h"
#include "run/schedule/progress.h"
#include "run/workspace.h"

#include <string.h>
#include <unistd.h>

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

bool session_begin(Run *run) {
    run->loop = loop_new();
    if (!run->loop)
        return false;
    char *folder = getcwd(NULL, 0);
    run->began = loop_now(run->loop);
    run->record = (RunRecord){.command = describe_command(run),
                              .folder = arena_strdup(&run->arena, folder ? folder : ""),
                              .seed = run->options->seed,
                              .shard = run->options->shard,
                              .plan_digest = run->plan ? run->plan->digest : NULL,
                              .started_at = clock_wall(),
                              .status = "running"};
    free(folder);
    if (!store_begin_run(run->store, &run->record)) {
        run->record.id = 0;
        return false;
    }
    run->workspace = workspace_new(store_folder(run->store), run->record.id);
    run->environments = environment_cache_new();
    VEC_PUSH(run->listeners, store_listener(run->store));
    for (size_t i = 0; i < run->options->listener_count; i++)
        VEC_PUSH(run->listeners, run->options->listeners[i]);
    NOTIFY(run, run_started, &run->record);
    return true;
}

static void halt(Run *run, Halt level, const char *reason, const char *consequence) {
    run->halt = level;
    run->halt_reason = reason;
    events_notice(run, false, "%s: %s", reason, consequence);
}

static void handle_signals_and_deadline(Run *run) {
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

void session_wait(Run *run) {
    Halt before = run->halt;
    handle_signals_and_deadline(run); /* which also asks the loop to wake for the deadline */
    if (run->halt != before)
        return;
    if (flush_limit_allows(&run->flush_limit, run->loop, run->results.count)) {
        events_idle(run);
        if (run->progress_tracker)
            progress_publish(run->progress_tracker, run);
    }
    loop_wait(run->loop);
    handle_signals_and_deadline(run);
}

void session_drive(Task *task) {
    while (!task_advance(task))
        session_wait(task->run);
}

static int conclude(Run *run) {
    RunRecord *record = &run->record;
    worker_pool_stop(run);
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
        bool is_empty = run->plan && !run->ran_a_test;
        record->status = is_empty ? "empty" : "passed";
        record->exit_code = is_empty && !run->options->allow_empty ? EXIT_EMPTY : EXIT_PASSED;
    }
    record->duration = loop_now(run->loop) - run->began;
    NOTIFY(run, run_ended, record, run->results.items, run->results.count);
    workspace_free(run->workspace);
    environment_cache_free(run->environments);
    return (int)record->exit_code;
}

int session_end(Run *run) {
    int status = run->record.id ? conclude(run) : EXIT_USAGE;
    if (run->loop)
        loop_free(run->loop);
    free(run->nodes);
    map_free(&run->kept_scenes);
    map_free(&run->stored_closers);
    map_free(&run->misses);
    VEC_FREE(run->recovered);
    VEC_FREE(run->held_locks);
    VEC_FREE(run->listeners);
    VEC_FREE(run->results);
    secrets_free(run->secrets);
    arena_free(&run->arena);
    return status;
}
