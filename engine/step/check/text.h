/* The matchers for the two ends of a text. */
#pragma once

#include "step/check/trial.h"

Test test_starts_with, test_ends_with;
