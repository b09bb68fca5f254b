/* The matcher `matches_schema`. */
#pragma once

#include "step/check/trial.h"

Test test_matches_schema;
