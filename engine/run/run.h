/* Runs a plan. */
#pragma once

#include "run/core/options.h"

/* Runs to the end, clean-up included, and returns the exit status. EXIT_USAGE means that
 * `diagnostics` has errors and nothing ran. Takes over SIGINT, SIGTERM, SIGHUP and SIGCHLD for the
 * rest of the process; SIGPIPE must already be ignored. */
int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics);

/* The most jobs that the limit on open files allows, with that many plugins loaded. */
int32_t run_possible_jobs(size_t plugins);

/* Ends dead runs' steps, and closes what they owed, what was left or failed, and kept state, the
 * newest first. What a live run owes or uses is left alone. Records the clean-up as a run, and
 * returns the exit status. */
int run_cleanup(Store *store, const RunOptions *options, const CleanupOptions *cleanup);
