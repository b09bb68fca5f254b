/* The matcher for a list whose order does not count. */
#pragma once

#include "step/check/trial.h"

Test test_in_any_order;
