/* Judges an `if`, which has the form of `assert`. */
#pragma once

#include "run/core/state.h"

typedef enum { CONDITION_MET, CONDITION_UNMET, CONDITION_UNDECIDED } ConditionVerdict;

/* A NULL condition is met. Otherwise `*reason` becomes a masked line in the run's arena. */
ConditionVerdict condition_judge(Run *run, const SceneRun *scene_run, const Value *condition,
                                 const Scope *scope, const char **reason);
