/* The `start` act. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/task.h"

/* Calls a frame that does the act and fills in the attempt. */
Flow service_act(Task *task, StepAttempt *attempt);

/* Starts a service of the attempt's scene, with nothing expanded and no wait. Returns the service's
 * `pid` and `log`, or NULL with `fault`. */
const Value *service_start_for_plugin(Task *task, StepAttempt *attempt, const Value *command,
                                      const Value *env, Fault *fault);
