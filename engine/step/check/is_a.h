/* The matcher for a value's type. */
#pragma once

#include "step/check/trial.h"

Test test_is_a;
