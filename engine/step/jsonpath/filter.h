/* Evaluates the expressions of filters: tests, comparisons and the functions of RFC 9535. */
#pragma once

#include "scenario/path/query.h"
#include "step/jsonpath/evaluation.h"

/* Whether the test holds with `current` as `@`. It means nothing once there is an error. */
bool filter_holds(Evaluation *evaluation, const Expression *test, const Value *current);
