/* The `run` act. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/task.h"

/* Calls a frame that does the act and fills in the attempt. */
Flow command_act(Task *task, StepAttempt *attempt);
