/* Turns a test's ENVIRONMENT and ENVIRONMENT_MODIFICATION into `env` and `env_edits`. */
#pragma once

#include "base/value.h"

/* Adds `env` and `env_edits` if the test needs them. Returns its first
 * modification that is not valid, or NULL. */
const char *import_environment(Arena *arena, const Value *test, ValueVec *step);
