/* The matchers that rest on equality. */
#pragma once

#include "step/check/trial.h"

Test test_equals, test_one_of, test_contains;
