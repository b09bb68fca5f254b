/* What a command that reruns a failure has to repeat. */
#pragma once

#include "cli/workload.h"

/* Shell words, each after a space. A --var that holds a secret reads its value from the shell's
 * variable of that name. */
const char *rerun_options(Invocation *invocation, const Workload *workload);
/* The same, less --random and --reverse. */
const char *rerun_options_without_order(Invocation *invocation, const Workload *workload);
/* The paths and options that give `insdog bisect` this run's order; NULL for the written order. */
const char *rerun_bisect_words(Invocation *invocation, const Workload *workload);
/* Whether one file holds several scenarios. */
bool rerun_needs_scenario(const Suite *suite);
