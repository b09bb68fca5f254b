/* Decides how a step ended, from what its act gave and from its `capture`, `skip_if`, `expect` and
 * `expect_failure`. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/state.h"
#include "step/check/context.h"

/* What the checks of the attempt's step may use. */
CheckContext verdict_check_context(Secrets *secrets, const SceneRun *scene_run);
/* Adds the captures to the attempt's exports, and gives it its final verdict. */
void verdict_decide(Run *run, StepAttempt *attempt);

static inline Status verdict_status(VerdictKind kind) {
    if (kind == VERDICT_PASSED)
        return STATUS_PASSED;
    return kind == VERDICT_SKIPPED ? STATUS_SKIPPED : STATUS_FAILED;
}

/* Lets the `equals_file` matchers directly in `expectations` leave drafts in the attempt. Does
 * nothing without --update-files, or if the step is expected to fail. */
void golden_files_allow(const Run *run, StepAttempt *attempt, const Value *expectations,
                        CheckContext *context);

typedef enum { CONDITION_MET, CONDITION_UNMET, CONDITION_UNDECIDED } ConditionVerdict;

/* Judges an `if`, which has the form of `assert`. A NULL condition is met. Otherwise `*reason`
 * becomes a masked line in the run's arena. */
ConditionVerdict condition_judge(Run *run, const SceneRun *scene_run, const Value *condition,
                                 const Scope *scope, const char **reason);
