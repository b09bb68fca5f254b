/* Runs one step: its act, then the verdict on it, again if it has retries. */
#pragma once

#include "run/acts/attachments.h"
#include "run/core/task.h"

/* What the steps of one attempt at a scene share. */
typedef struct SceneAttempt {
    const SceneRun *scene_run;
    const Scope *scope;    /* what the next step sees */
    const Scope *captured; /* the part of `scope` that the scene and its chain captured */
    Openings openings;
    const Scope *built_on; /* the scene's, and what its calls stand on */
    Attachments attachments;
    int64_t number;   /* from 1 */
    TimeLimit limit;  /* of the scene */
    const char *item; /* `name=value` while for_each repeats a step; masked */
    bool is_last;
    bool was_retried;
    bool failure_counts; /* if this attempt fails, the run does */
    bool was_debugged;   /* --debug has stopped within a call of this attempt */
    StepRecords records;
    /* How the latest step ended. A step that was left out counts as passed. */
    StepRecord last;
    const Scope *last_scope; /* what that step saw */
    VerdictKind verdict;     /* on that step */
} SceneAttempt;

/* Calls a frame that runs the step with its retries. */
Flow perform_step(Task *task, SceneAttempt *scene_attempt, const Step *step);
/* Records how a step ended, with the item that it was repeated for. */
void scene_attempt_add_record(Run *run, SceneAttempt *scene_attempt, StepRecord record);
