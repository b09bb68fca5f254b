#include "run/schedule/session.h"

#include "base/text.h"
#include "run/acts/environment.h"
#include "run/acts/worker_pool.h"
#include "run/cleanup/state.h"
#include "run/core/halt.h"
#include "run/core/masking.h"
#include "run/core/workspace.h"
#include "run/instances/memory.h"
#include "run/open/debt.h"
#include "run/open/store_lock.h"
#include "run/records/progress.h"
#include "run/records/scene_record.h"
#include "run/records/services.h"
#include "run/reuse/data_files.h"
#include "run/scene/shared.h"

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
                              .is_trial = run->options->is_trial,
                              .started_at = clock_wall(),
                              .status = "running"};
    free(folder);
    if (!store_begin_run(run->store, &run->record)) {
        run->record.id = 0;
        return false;
    }
    run->workspace = workspace_new(store_folder(run->store), run->record.id);
    run->environments = environment_cache_new();
    run->halt = halt_state_new(&run->arena);
    run->workers = worker_pool_new(&run->arena);
    run->store_locks = store_locks_new();
    run->instance_memory = instance_memory_new();
    run->shared_runs = shared_runs_new();
    run->cleanup = cleanup_state_new();
    VEC_PUSH(run->listeners, store_listener(run->store));
    for (size_t i = 0; i < run->options->listener_count; i++)
        VEC_PUSH(run->listeners, run->options->listeners[i]);
    NOTIFY(run, run_started, &run->record);
    return true;
}

void session_wait(Run *run) {
    Halt before = halt_level(run);
    halt_on_signal_or_deadline(run); /* which also asks the loop to wake for the deadline */
    if (halt_level(run) != before)
        return;
    if (flush_limit_allows(&run->flush_limit, run->loop, run->results.count)) {
        events_idle(run);
        if (run->progress_tracker)
            progress_publish(run->progress_tracker, run);
    }
    services_want(run);
    loop_wait(run->loop);
    services_look(run);
    halt_on_signal_or_deadline(run);
}

void session_drive(Task *task) {
    while (!task_advance(task))
        session_wait(task->run);
}

static int conclude(Run *run) {
    RunRecord *record = &run->record;
    services_finish(run);
    worker_pool_stop(run);
    data_files_settle(run);
    loop_look(run->loop);
    int number = loop_stop_signal(run->loop);
    if (halt_level(run) == HALT_CLEAN_UP)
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
    store_locks_free(run->store_locks);
    instance_memory_free(run->instance_memory);
    shared_runs_free(run->shared_runs);
    cleanup_state_free(run->cleanup);
    return (int)record->exit_code;
}

int session_end(Run *run) {
    int status = run->record.id ? conclude(run) : EXIT_USAGE;
    if (run->loop)
        loop_free(run->loop);
    free(run->nodes);
    VEC_FREE(run->listeners);
    VEC_FREE(run->results);
    map_free(&run->golden_files);
    masking_end(run);
    arena_free(&run->arena);
    return status;
}
