#include "run/scene/condition.h"

#include "run/acts/verdict.h"
#include "step/check/judge.h"

#include <string.h>

enum { REASON_END = 1024 };

ConditionVerdict condition_judge(Run *run, const SceneRun *scene_run, const Value *condition,
                                 const Scope *scope, const char **reason) {
    if (!condition)
        return CONDITION_MET;
    Arena scratch = {0};
    Fault fault = {0};
    CheckContext context = verdict_check_context(run, scene_run);
    ConditionVerdict verdict = CONDITION_MET;
    if (!judge_variables(&scratch, condition, scope, &context, &fault)) {
        verdict = fault_is_mismatch(&fault) ? CONDITION_UNMET : CONDITION_UNDECIDED;
        const char *text = arena_format(
            &scratch, "its `if` %s: %s",
            verdict == CONDITION_UNMET ? "is not met" : "cannot be judged", fault.message);
        *reason = excerpt_text(&run->arena, run->secrets, text, strlen(text), REASON_END);
    }
    arena_free(&scratch);
    return verdict;
}
