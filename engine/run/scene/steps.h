/* Runs a scene's own steps in order, again if it has retries, and records the scene. */
#pragma once

#include "run/core/task.h"

typedef struct StepsOptions {
    const SceneRun *scene_run;
    const Scope *prepared; /* what the scene's chain exported */
    int chain;             /* from 1; 0 without chains */
    bool has_fallback;     /* another chain follows if the steps fail */
    bool is_check;         /* of kept state: if the steps pass, the scene is reused */
    Micros saves;          /* the time that reuse saves, before the steps' time is taken off */
} StepsOptions;

/* Calls a frame that runs the steps, records the scene and opens its debt. */
Flow perform_steps(Task *task, StepsOptions options, Outcome *outcome);
/* Gives a scene that may owe a closer a record of what it uses, unless it runs within one. Returns
 * the scene's record, or NULL. */
Usage *scene_run_record_usage(Run *run, SceneRun *scene_run);
