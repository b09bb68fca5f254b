/* The `call` act: runs a scene as a step. The scene gets no result of its own; its steps follow the
 * calling step in the caller's record. What it opens joins the caller's instance, as debts of its
 * own, so that each is journaled and closed with its own variables. */
#pragma once

#include "run/scene/step.h"

typedef struct Call {
    Action *action;
    SceneTry *caller;
    StepRecord last; /* how the called scene's latest step ended */
    bool failure_is_verdict;
} Call;

/* Calls a frame that runs the scene and fills in the action. */
Flow call_act(Task *task, SceneTry *caller, Action *action);
/* Takes the record of one attempt at the called scene, in place of publishing it. */
void call_take_record(Call *call, const SceneRecord *record);
