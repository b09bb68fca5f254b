/* Runs one scene. Each function calls a frame; what it is given must outlive that frame. */
#pragma once

#include "run/scene/attachments.h"

/* perform.c: runs the scene after its chains, and records it. Its dependencies have passed. The
 * outcome has its exports, and `handed` is the caller's to set. */
Flow perform(Task *task, const SceneRun *scene_run, Outcome *outcome);

/* The same, whatever state is kept. */
Flow perform_anew(Task *task, const SceneRun *scene_run, Outcome *outcome);
/* reuse.c: the same for a scene that may have kept state. */
Flow perform_with_kept_state(Task *task, const SceneRun *scene_run, Outcome *outcome);

/* A member that has passed in the chain being tried. */
typedef struct Passed {
    const struct Passed *earlier;
    const Scene *scene;
    Outcome outcome;
} Passed;

/* member.c: runs a chain member's dependencies that have not run, then the member. */
Flow perform_member(Task *task, const SceneRun *scene_run, Outcome *outcome);

/* One go at a scene's own steps. */
typedef struct Attempt {
    const SceneRun *scene_run;
    const Scope *prepared; /* what its chain exported */
    int chain;             /* from 1; 0 without chains */
    bool has_fallback;     /* another chain follows if it fails */
    bool is_check;         /* of kept state: if the steps pass, the scene is reused */
    Micros saves;          /* if so, less their own time */
} Attempt;

/* attempt.c: runs the steps with the scene's retries, records the scene and opens its debt. */
Flow perform_steps(Task *task, Attempt attempt, Outcome *outcome);

/* What the steps of one try at a scene share. */
typedef struct SceneTry {
    const SceneRun *scene_run;
    const Scope *scope;    /* what the next step sees */
    const Scope *captured; /* the part of it that the scene and its chain captured */
    Debt *debt;
    Attachments attachments;
    int64_t attempt; /* of the scene, from 1 */
    Micros deadline; /* of the scene; 0 if it has none */
    bool is_last_try;
    bool was_retried;
    VEC(StepRecord) records; /* the last tells how the step ended */
} SceneTry;

/* step.c: runs the step with its retries. */
Flow perform_step(Task *task, SceneTry *scene_try, const Step *step);
