#include "run/schedule/session.h"

#include "base/text.h"
#include "run/acts/contracts.h"
#include "run/acts/environment.h"
#include "run/acts/worker_pool.h"
#include "run/open/store_lock.h"
#include "run/open/stored.h"
#include "run/records/progress.h"
#include "run/records/services.h"
#include "run/reuse/reuse.h"
#include "run/scene/shared.h"
#include "run/schedule/runner.h"
#include "step/variables/functions.h"

#include <unistd.h>

/* Rations the bookkeeping that is done while a run waits: commits and console writes. Each scene is
 * written at once, until scenes come so fast that this would cost more than they do. */
typedef struct FlushLimit {
    Micros earned_until; /* a token bucket, kept as the time by which it is full again */
    size_t results;      /* how many the last turn saw */
} FlushLimit;

/* A kill loses no record of a usual run, and at most this much of a very fast one. */
#define INTERVAL (20 * MILLISECOND)
enum { BURST = 100 };

/* Whether to flush now. If not, the next wait ends in time to ask again. */
static bool flush_limit_allows(FlushLimit *flush_limit, Loop *loop, size_t results) {
    if (results == flush_limit->results)
        return true; /* there is nothing to pay for */
    if (!loop_has_reached(loop, flush_limit->earned_until - BURST * INTERVAL))
        return false;
    Micros now = loop_now(loop);
    flush_limit->earned_until =
        (flush_limit->earned_until > now ? flush_limit->earned_until : now) + INTERVAL;
    flush_limit->results = results;
    return true;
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

Run session_prepare(Store *store, const RunOptions *options) {
    Secrets *secrets = secrets_new();
    functions_report_secrets_to(secrets);
    return (Run){.options = options,
                 .runner = &scene_runner,
                 .store = store,
                 .secrets = secrets,
                 .events.secrets = secrets};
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
    Arena *arena = &run->arena;
    run->debts = ARENA_NEW(arena, OpenDebts);
    run->instance_memory = ARENA_NEW(arena, InstanceMemory);
    run->store_locks = ARENA_NEW(arena, StoreLocks);
    run->acts = ARENA_NEW(arena, Acts);
    run->acts->environments = environment_cache_new(run->secrets);
    run->acts->workers = worker_pool_new(arena, run->loop, &run->events);
    run->shared_runs = shared_runs_new();
    run->flush_limit = ARENA_NEW(arena, FlushLimit);
    VEC_PUSH(run->events.listeners, store_listener(run->store));
    for (size_t i = 0; i < run->options->listener_count; i++)
        VEC_PUSH(run->events.listeners, run->options->listeners[i]);
    NOTIFY(&run->events, run_started, &run->record);
    return true;
}

void session_wait(Run *run) {
    Halt before = run->halt;
    halt_on_signal_or_deadline(run); /* which also asks the loop to wake for the deadline */
    if (run->halt != before)
        return;
    if (flush_limit_allows(run->flush_limit, run->loop, run->results.count)) {
        events_idle(&run->events);
        if (run->progress)
            progress_publish(run->progress, run);
    }
    services_want(run);
    loop_wait(run->loop);
    services_look(run);
    halt_on_signal_or_deadline(run);
}

void session_drive(Task *task) {
    task->unit = (Unit){.began = clock_monotonic()};
    while (!task_advance(task))
        session_wait(task->run);
}

static int conclude(Run *run) {
    RunRecord *record = &run->record;
    services_finish(run);
    worker_pool_stop(run->acts->workers, run->halt == HALT_CLEAN_UP);
    reuse_settle_data_files(run);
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
    record->coverage = contracts_finish(run);
    record->duration = loop_now(run->loop) - run->began;
    NOTIFY(&run->events, run_ended, record, run->results.items, run->results.count);
    workspace_free(run->workspace);
    environment_cache_free(run->acts->environments);
    map_free(&run->acts->golden_files);
    VEC_FREE(run->store_locks->held);
    instance_memory_free(run->instance_memory);
    shared_runs_free(run->shared_runs);
    open_debts_free(run->debts);
    return (int)record->exit_code;
}

int session_end(Run *run) {
    int status = run->record.id ? conclude(run) : EXIT_USAGE;
    if (run->loop)
        loop_free(run->loop);
    free(run->nodes);
    VEC_FREE(run->events.listeners);
    VEC_FREE(run->results);
    functions_report_secrets_to(NULL);
    secrets_free(run->secrets);
    arena_free(&run->arena);
    return status;
}
