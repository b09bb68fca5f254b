/* Runs a workload with the console and the reports: the part that run and watch share. */
#pragma once

#include "cli/workload.h"

extern const OptionGroup running_options;

/* Returns the exit status. As run_plan, it takes over the signals for the rest of the process. */
int running_run(Invocation *call, Workload *workload);
