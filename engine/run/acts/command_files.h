/* The files that a `run` step names: `required_files`, `program_fallbacks`, `attach` and
 * `attach_on_failure`. Their paths start from the command's folder. */
#pragma once

#include "run/acts/attempt.h"

/* False, with the attempt's fault, if a required file is missing. */
bool command_files_require(StepAttempt *attempt);
/* The first of `program_fallbacks` that can be run, or NULL. */
const char *command_files_fallback(StepAttempt *attempt);
/* Call it once the step has been judged. A file that cannot be read gets a line in the step's
 * stderr.
 */
void command_files_attach(StepAttempt *attempt, bool has_failed);
