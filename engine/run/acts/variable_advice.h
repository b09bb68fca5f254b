/* Tells users where a variable comes from, when that is not where they think. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/state.h"

/* Warns, once a run, of each of the scene's exports that the command line sets too. */
void advise_of_exports(Run *run, const Scene *scene, const Scope *exports);
/* Does that for a step that passed. If the step failed on an undefined variable, adds to the
 * message which scene exports it. */
void advise_after_step(Run *run, StepAttempt *attempt);
