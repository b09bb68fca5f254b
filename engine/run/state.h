/* What the parts of the runner share while a plan runs. */
#pragma once

#include "process/group.h"
#include "run/run.h"
#include "run/schedule/flush_limit.h"
#include "step/output/secrets.h"

typedef struct Debt Debt;
typedef struct Task Task;

/* Debts that are closed together. */
typedef struct DebtList {
    Debt *newest;
    const Node *node; /* the NODE_CLOSE that closes them, if the plan has one */
} DebtList;

/* How a scene ended, for those that need it. */
typedef struct Outcome {
    Status status;
    /* Unless it passed: the scene at the root of it and what became of that, as in
     * "'db', which failed: ...". */
    const char *root;
    const char *reason;    /* as in its own record */
    size_t result;         /* that record's place in the run's results, from 1; 0 if it has none */
    const Scope *exports;  /* its own and its chain's; if it failed, what it had captured by then */
    const Scope *handed;   /* those on top of what its dependencies handed it */
    const Scope *built_on; /* the ids of the kept state that it is or depends on, by kept_key */
    bool is_lasting;       /* it is kept, or only names scenes that are */
    bool is_passed_over;   /* skipped, at the root for a condition under `order` */
} Outcome;

/* A lock of use that a play holds. */
typedef struct SharedLock {
    const struct SharedLock *older;
    int64_t lock;
} SharedLock;

/* A scenario while it runs. */
typedef struct ScenarioRun {
    const Scenario *scenario;
    Mode mode;
    const Scope *vars;      /* the file's and the command line's */
    const Scope *variables; /* those, then the before_all hooks' exports */
    const SharedLock *shared_locks;
    Outcome begin;               /* passed once it has begun; else why it does not run */
    const char *failure;         /* the root of its first failed or blocked scene, or NULL */
    const Outcome *skipped_test; /* a test that was skipped, other than by a condition; or NULL */
    bool passed_a_test;
    Outcome **late;   /* by scene: dependencies that chains ran; NULL while there is none */
    Debt **by_closer; /* by scene: the newest debt that it closes; NULL while there is none */
} ScenarioRun;

typedef struct NodeState {
    Outcome outcome;
    const Scope *lasting, *in_unit; /* `handed`, parted as in Inheritance */
    DebtList debts;                 /* of a NODE_CLOSE */
    Debt *owed; /* of a fixture's clean-up, from when the fixture is first touched */
} NodeState;

/* Why a run starts no more tests. Each level includes those before it. */
typedef enum {
    HALT_NONE,
    HALT_TESTS,   /* --fail-fast: what runs may finish */
    HALT_STEPS,   /* a signal or the deadline: only clean-up goes on */
    HALT_CLEAN_UP /* another signal */
} Halt;

typedef struct Run {
    const Plan *plan;              /* NULL in a clean-up */
    const CleanupOptions *cleanup; /* NULL in a run */
    const RunOptions *options;
    Store *store;
    Loop *loop;
    Secrets *secrets;
    struct Workspace *workspace;
    struct EnvironmentCache *environments;
    Arena arena; /* records, variables and debts: whatever outlives a step */
    VEC(Listener) listeners;
    RunRecord record;
    VEC(const SceneRecord *) results;
    struct WorkerSlot *worker_slots;          /* of its workers */
    struct PortSet *given_ports;              /* by free_port; NULL until the first */
    struct ProgressTracker *progress_tracker; /* NULL unless a listener wants the outlook */
    struct FixtureDebts *fixture_debts;
    ScenarioRun *scenario_runs; /* by setting */
    NodeState *nodes;           /* by node */
    Debt *debts;                /* all, the newest first */
    /* The names, in any scenario, of kept scenes and of closers that are put off or left: a scene
     * of another name needs no look into the store. */
    Map kept_scenes, stored_closers;
    Map misses;              /* by kept_key: why this run closed that state */
    RunIds recovered;        /* the dead runs that it has dealt with */
    VEC(int64_t) held_locks; /* the locks that one slot holds alone */
    FlushLimit flush_limit;
    Micros began;
    Halt halt;
    const char *halt_reason; /* "interrupted by SIGINT" */
    const char *failure;     /* as in ScenarioRun */
    bool failed;
    bool ran_a_test;
} Run;

/* One run of one scene: its place in the run, what it sees, and where what it opens goes. */
typedef struct SceneRun {
    ScenarioRun *scenario_run;
    const Scene *scene;
    const Node *node; /* the planned node that it is, or runs on behalf of; else NULL */
    Stage stage;
    Role role;
    const char *serves;
    const Scope *visible;
    const Scope *built_on;       /* as in Outcome, of its dependencies */
    bool reuses, keeps;          /* as in Node */
    const char *miss;            /* why it is not reused, for its record */
    bool tolerated;              /* its failure does not fail the run */
    bool cleans_up;              /* it goes on after a first signal */
    bool leaves_closer;          /* its closed_by does not apply */
    int closer_depth;            /* how many closers it runs within, itself included */
    const struct Passed *passed; /* the members before it, if it runs within a chain */
    /* The lists that take its own debt, its chain members' and their late dependencies'. */
    DebtList *own_debts, *member_debts, *late_debts;
} SceneRun;

static inline const Scene *scenario_run_scene(const ScenarioRun *scenario_run, int32_t scene) {
    return &scenario_run->scenario->scenes[scene];
}
static inline int32_t scenario_run_index_of(const ScenarioRun *scenario_run, const Scene *scene) {
    return (int32_t)(scene - scenario_run->scenario->scenes);
}
static inline const char *scene_run_folder(const SceneRun *scene_run) {
    return scene_folder(scene_run->scenario_run->scenario, scene_run->scene);
}
/* Whether the call must stop, even in the middle of a step. */
static inline bool scene_run_is_cancelled(const Run *run, const SceneRun *scene_run) {
    return run->halt >= (scene_run->cleans_up ? HALT_CLEAN_UP : HALT_STEPS);
}
