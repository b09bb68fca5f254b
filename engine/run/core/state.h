/* What every room of the runner stands on. The state of a later room is opaque here. */
#pragma once

#include "run/core/events.h"
#include "run/core/options.h"
#include "run/core/scene_run.h"
#include "run/core/workspace.h"

/* How much of the run has stopped. Each level includes those before it. */
typedef enum {
    HALT_NONE,
    HALT_TESTS,   /* --fail-fast: running tests may finish */
    HALT_STEPS,   /* a signal or the deadline: only clean-up goes on */
    HALT_CLEAN_UP /* a second signal */
} Halt;

typedef struct Run {
    const Plan *plan;              /* NULL in `insdog cleanup` */
    const CleanupOptions *cleanup; /* NULL in `insdog run` */
    const RunOptions *options;
    const struct SceneRunner *runner; /* see task.h */
    Store *store;
    Loop *loop;
    Secrets *secrets;
    Workspace *workspace;
    Arena arena; /* records, variables and debts: whatever outlives a step */
    Events events;
    Micros began;
    Halt halt;                  /* only rises */
    const char *halt_reason;    /* such as "interrupted by SIGINT"; NULL at HALT_NONE */
    ScenarioRun *scenario_runs; /* by setting */

    RunRecord record;
    VEC(const SceneRecord *) results;
    const char *failure; /* as in ScenarioRun */
    bool failed;
    bool ran_a_test;

    struct NodeState *nodes;                /* by node; core/nodes.h */
    struct OpenDebts *debts;                /* open/debt.h */
    struct InstanceMemory *instance_memory; /* open/stored.h */
    struct StoreLocks *store_locks;         /* open/store_lock.h */
    struct Services *services;              /* records/services.h; NULL until one is watched */
    struct ProgressTracker *progress;       /* records/progress.h; NULL unless it is wanted */
    struct Acts *acts;                      /* acts/attempt.h */
    struct SharedRuns *shared_runs;         /* scene/shared.h */
    const struct ReliedOn *relied_on;       /* reuse/reuse.h */
    struct FlushLimit *flush_limit;         /* schedule/session.h */
    struct FixtureDebts *fixture_debts;     /* schedule/planned_closers.h */
} Run;

/* Halts the run if a signal has come or the deadline has passed; a passed deadline also fails the
 * run. Otherwise the loop's next wait ends by the deadline. */
void halt_on_signal_or_deadline(Run *run);

/* Whether the scene must stop, even in the middle of a step. */
static inline bool scene_run_is_cancelled(const Run *run, const SceneRun *scene_run) {
    return run->halt >= (scene_run->cleanup.cleans_up ? HALT_CLEAN_UP : HALT_STEPS);
}
