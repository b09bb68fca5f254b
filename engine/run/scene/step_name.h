/* What records call a step. */
#pragma once

#include "run/state.h"

/* Its `name`, or else the start of its command or options. Masked, and in the run's arena. */
const char *step_name_for_record(Run *run, const Step *step);
