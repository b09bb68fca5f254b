/* Names a step for its record. */
#pragma once

#include "run/core/state.h"

/* The step's `name`, or else the start of its command or options. Masked, and in the run's arena.
 */
const char *step_name_for_record(Run *run, const Step *step);
