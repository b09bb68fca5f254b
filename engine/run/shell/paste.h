/* Writes a step for a person to run again. The texts are in the attempt's arena. */
#pragma once

#include "run/acts/attempt.h"

/* Shell text that repeats a `run` or `start` step within its surroundings; NULL for another act, or
 * if the step cannot be expanded. A secret is written as its variable. A word that cannot be shown
 * even so becomes a new variable, in a copy that replaces `*environment`. */
const char *paste_command(const Secrets *secrets, StepAttempt *attempt,
                          const char *const **environment);
/* The step's act and its argument, unexpanded and masked. */
const char *paste_as_written(const Secrets *secrets, StepAttempt *attempt);
