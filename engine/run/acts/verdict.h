/* Decides how a step ended, from what its act gave and from its `capture`, `skip_if`, `expect` and
 * `expect_failure`. */
#pragma once

#include "run/acts/attempt.h"
#include "step/check/context.h"

/* What the checks of the action's step may use. */
CheckContext verdict_check_context(Run *run, const SceneRun *scene_run);
/* Adds the captures to the action's exports, and sets the action's final `fault` or `skip`. */
void verdict_decide(Run *run, Action *action);

static inline Status verdict_status(const Action *action) {
    if (action->fault.message)
        return STATUS_FAILED;
    return action->skip ? STATUS_SKIPPED : STATUS_PASSED;
}
