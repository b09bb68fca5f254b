/* Runs rounds, and waits between them. */
#pragma once

#include "cli/watch/round.h"

/* Returns the exit status. Each round's process returns from here too, with that of its run. */
int watcher_run(Invocation *call, WorkloadRunner *run);
