/* Runs one step: its act, then the verdict on it, again if it has retries. */
#pragma once

#include "run/scene/attachments.h"

/* What the steps of one try at a scene share. */
typedef struct SceneTry {
    const SceneRun *scene_run;
    const Scope *scope;    /* what the next step sees */
    const Scope *captured; /* the part of `scope` that the scene and its chain captured */
    Debt *debt;
    Attachments attachments;
    int64_t attempt; /* of the scene, from 1 */
    Micros deadline; /* of the scene; 0 without a timeout */
    bool is_last_try;
    bool was_retried;
    VEC(StepRecord) records; /* the last tells how the step ended */
} SceneTry;

/* Calls a frame that runs the step with its retries. */
Flow perform_step(Task *task, SceneTry *scene_try, const Step *step);
