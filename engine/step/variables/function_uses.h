/* Finds wrong calls of template functions before anything runs. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* Reports unknown functions and wrong counts of arguments in the steps and rows of the suite's
 * scenes. What may be a variable's name is left to the run. False if there was an error. */
bool function_uses_check(const Suite *suite, const Scope *overrides, Diagnostics *diagnostics);
