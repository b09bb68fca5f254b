/* The `call` act: runs a scene as a step. The scene gets no result of its own; its steps follow the
 * calling step in the caller's record. What it opens joins the caller's instance, as debts of its
 * own, so that each is journaled and closed with its own variables. */
#pragma once

#include "run/acts/attempt.h"
#include "run/scene/step.h"

/* Calls a frame that runs the scene and fills in the attempt. `has_retry` says that the step gets
 * another attempt if it fails. */
Flow call_act(Task *task, SceneAttempt *caller, StepAttempt *attempt, bool has_retry);
