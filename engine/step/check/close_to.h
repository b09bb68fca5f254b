/* The matcher for a number within a tolerance, in exact decimal arithmetic. */
#pragma once

#include "step/check/trial.h"

Test test_close_to;
