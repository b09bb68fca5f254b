/* The part of `run` that `watch` does in each round. */
#pragma once

#include "cli/workload.h"

extern const OptionGroup running_options;

/* Returns the exit status. As run_plan, it takes over the signals for the rest of the process. */
int run_workload(Invocation *invocation, Workload *workload);
