/* Finds what today's files say of a stored instance. Files that the run has not loaded are read
 * through RunOptions.files. */
#pragma once

#include "run/core/state.h"
#include "run/open/stored.h"

/* Why no scene has the instance's identity any more. NULL if one has, or if a file that could
 * tell does not load. */
const char *orphan_find_cause(Run *run, const StoredInstance *instance);

/* The scenario with that key as its file is now written, or NULL. */
const Scenario *todays_scenario(Run *run, const char *key);
