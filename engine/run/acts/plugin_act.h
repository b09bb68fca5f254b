/* Has a worker run a plugin's act or scene, and survives the plugin's crashes and hangs. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/task.h"

/* Calls a frame that does the act and fills in the attempt. */
Flow plugin_act(Task *task, StepAttempt *attempt);
