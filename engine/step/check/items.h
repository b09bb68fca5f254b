/* The matchers that test the items of a list, by a value, matchers or `expect` entries. */
#pragma once

#include "step/check/trial.h"

Test test_any_item, test_every_item;
