/* The environment of a command: ours, then its variables, the scenario's `env` and the step's,
 * and last the step's `env_edits`. */
#pragma once

#include "run/acts/attempt.h"

typedef struct EnvironmentCache EnvironmentCache;

EnvironmentCache *environment_cache_new(Secrets *secrets);
void environment_cache_free(EnvironmentCache *cache);

/* Returns the entries, ended by NULL and valid until the next call, with `own` (ended by NULL) on
 * top. What is too large for an environment is left out, and is a fault if `script`, which may be
 * NULL, names it. NULL, with the attempt's fault, on failure. */
const char *const *environment_build(EnvironmentCache *cache, StepAttempt *attempt,
                                     const char *script, const char *const *own);
