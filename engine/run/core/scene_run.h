/* What is run, from the outside in: a ScenarioRun has a SceneRun each time that one of its scenes
 * runs. That makes one or more SceneAttempts (scene/step.h), and each of those makes one or more
 * StepAttempts for each step (acts/attempt.h). */
#pragma once

#include "plan/plan.h"
#include "step/variables/scope.h"
#include "usage/usage.h"

typedef struct Debt Debt;

/* Debts that are closed together. */
typedef struct DebtList {
    Debt *newest;
    const Node *node; /* the NODE_CLOSE that closes them, if the plan has one */
} DebtList;

/* What a running scene has opened so far. Each closer has a debt of its own, so that it is
 * journaled and paid with its own variables. */
typedef struct Openings {
    Debt *own;        /* the scene's closer, and its latest services and folders; or NULL */
    DebtList earlier; /* of its calls and `defer`s, and the services and folders before them */
} Openings;

typedef VEC(StepRecord) StepRecords;

/* What became of a step. The last three are failures. */
typedef enum {
    VERDICT_PASSED,
    VERDICT_SKIPPED,  /* and so is its scene */
    VERDICT_OBJECTED, /* by its act, as to an exit status of 1; `skip_if` may excuse that */
    VERDICT_WRONG,    /* a check found the wrong result */
    VERDICT_UNJUDGED  /* it could not do its work; only this is beyond `expect_failure` */
} VerdictKind;

/* Why a scene's record says "skipped". */
typedef enum {
    SKIP_NONE,       /* the scene was not skipped, or has no record */
    SKIP_BY_STEP,    /* one of the scene's steps asked for the skip, or its `if` did */
    SKIP_DISABLED,   /* the scene is `disabled`, whatever else kept it from running */
    SKIP_NOT_STARTED /* a skipped need, a condition, the plan or a halt kept it from starting */
} SkipCause;

/* How a scene ended, for the scenes that need it. */
typedef struct Outcome {
    Status status;
    SkipCause skip_cause;
    /* Unless the scene passed: the scene that first went wrong, and how, as in "'db', which failed:
     * ...". */
    const char *root;
    const char *reason;    /* as in the scene's record */
    size_t result;         /* the record's place in Run.results, from 1; 0 without a record */
    const Scope *exports;  /* the scene's and its chain's; after a failure, the captures so far */
    const Scope *handed;   /* `exports` on top of what the scene's dependencies handed on */
    const Scope *built_on; /* its own instance and those it stands on; see open/owner.h */
    Usage *usage;          /* as in the SceneRun */
    bool was_closed;       /* the scene did not pass, and its closer has run all the same */
    bool is_lasting;       /* the scene is kept, or only names scenes that are */
    bool is_skipped_by_order; /* the root of the skip is a condition under `order` */
} Outcome;

/* A scenario while it runs. */
typedef struct ScenarioRun {
    const Scenario *scenario;
    Mode mode;
    const Scope *vars;                     /* the file's and the command line's */
    const Scope *variables;                /* `vars`, then the before_all hooks' exports */
    const struct SharedLock *shared_locks; /* see store_lock_share */
    Outcome begin;               /* passed once the scenario has begun; else why it does not run */
    const char *failure;         /* Outcome.root of the first failed or blocked scene, or NULL */
    const Outcome *skipped_test; /* a test that was skipped, other than by a condition; or NULL */
    bool passed_a_test;
    bool is_restored; /* the scenario is a stored closer's, and holds only what that needs */
    /* If restored: by the key of a file of shared scenes, its variables that the includer changed.
     */
    const Value *shared_variables;
    Outcome **late; /* by scene: dependencies that chains ran; NULL while there is none */
} ScenarioRun;

/* How one run of a scene treats kept state. */
typedef struct SceneReuse {
    const Scope *built_on; /* as in Outcome, of the scene's dependencies */
    bool reuses, keeps;    /* as in Node.reuse */
    const char *miss;      /* why the scene is not reused, for its record */
} SceneReuse;

/* One attempt at a `prepared_by` chain. */
typedef struct ChainAttempt {
    const struct ChainAttempt *outer; /* of the chain that this one runs within, or NULL */
    bool has_failed;                  /* so nothing needs what its members opened */
} ChainAttempt;

/* The part that one run of a scene has in clean-up, and where its debts go. */
typedef struct SceneCleanup {
    bool cleans_up;            /* the scene goes on after a first signal */
    bool is_closer;            /* the scene, or the one that calls it, runs to pay a debt */
    bool is_check;             /* the scene runs within a check of kept state */
    const DebtList *checked;   /* where a scene checks itself: the debts of its kept state */
    bool leaves_closer;        /* the scene's closed_by does not apply */
    bool is_once;              /* what the scene opens serves every --repeat round */
    const ChainAttempt *chain; /* if the scene is a member */
    const Scene *holder; /* of a called scene: the outermost caller, whose instance it joins */
    int closer_depth;    /* how many closers the scene runs within, itself included */
    /* The lists that take the scene's debt, its chain members' and their late dependencies'. */
    DebtList *own_debts, *member_debts, *late_debts;
} SceneCleanup;

/* A time by which a scene must end. All zeroes is none. */
typedef struct TimeLimit {
    Micros deadline;
    Micros timeout; /* that set the deadline, for messages */
} TimeLimit;

/* What passes between a called scene and the step that calls it. */
typedef struct Call {
    bool failure_counts; /* if the scene fails, the run does */
    StepRecords *steps;  /* takes the scene's steps, since the scene gets no record of its own */
    StepRecord last;     /* how its latest step ended */
    VerdictKind verdict; /* on that step */
    bool was_retried;
    bool was_debugged; /* --debug has stopped within the scene */
} Call;

/* One run of one scene. */
typedef struct SceneRun {
    ScenarioRun *scenario_run;
    const Scene *scene;
    const Node *node; /* the scene's planned node, or the one it runs on behalf of; else NULL */
    Stage stage;
    Role role;
    const char *serves;                /* the name of the scene that this one runs for, or NULL */
    const Scope *visible;              /* the variables that the scene sees */
    bool tolerated;                    /* the scene's failure does not fail the run */
    const struct PassedMember *passed; /* the earlier members, if the scene runs within a chain */
    Call *call;                        /* if a step calls the scene */
    int call_depth;                    /* how many calls the scene runs within */
    TimeLimit limit;                   /* of the call that the scene runs within */
    Usage *usage; /* records what the scene uses; NULL if nothing needs to know */
    SceneReuse reuse;
    SceneCleanup cleanup;
} SceneRun;

static inline const Scene *scenario_run_scene(const ScenarioRun *scenario_run, int32_t scene) {
    return &scenario_run->scenario->scenes[scene];
}
static inline int32_t scenario_run_index_of(const ScenarioRun *scenario_run, const Scene *scene) {
    return (int32_t)(scene - scenario_run->scenario->scenes);
}
static inline bool scenario_run_closes(const ScenarioRun *scenario_run, const Scene *closer,
                                       const Scene *opener) {
    RefList named = opener->extras->closed_by;
    return named.count && scenario_run_scene(scenario_run, named.items->scene) == closer;
}
static inline const char *scene_run_folder(const SceneRun *scene_run) {
    return scene_folder(scene_run->scenario_run->scenario, scene_run->scene);
}
/* Whether the scene is its node's own, and not one that runs on the node's behalf. */
static inline bool scene_run_is_planned(const Plan *plan, const SceneRun *scene_run) {
    const Node *node = scene_run->node;
    return node && node->kind == NODE_SCENE && scene_run->role == node->role &&
           scene_run->scene == plan_scene(plan, node);
}
/* The scene whose instance takes what this one opens. */
static inline const Scene *scene_run_holder(const SceneRun *scene_run) {
    return scene_run->cleanup.holder ? scene_run->cleanup.holder : scene_run->scene;
}
/* Whether a failure of the scene as a whole would fail the run, with nothing left to try. */
static inline bool scene_run_failure_counts(const SceneRun *scene_run) {
    return scene_run->call ? scene_run->call->failure_counts : !scene_run->tolerated;
}
