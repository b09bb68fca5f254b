/* Works out what a step's `env_edits` make of an environment. */
#pragma once

#include "run/acts/attempt.h"

/* Sets `*edited` to the variables that the step edits, with their final text, or null if they end
 * up unset. `entries` are the `count` NAME=VALUE texts before any edit. False, with the action's
 * fault, on failure. */
bool environment_edit(Action *action, const char *const *entries, size_t count,
                      const Scope **edited);
