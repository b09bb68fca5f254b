/* Gives the run's slots jobs until every job has ended. */
#pragma once

#include "run/core/state.h"

void slots_run_jobs(Run *run);
