/* Runs one trial in a child process, since a run takes over the signals of its process. */
#pragma once

#include "cli/bisect/search.h"
#include "cli/bisect/suspects.h"

typedef struct Trials {
    Invocation *invocation;
    Workload *workload;
    const Suspects *suspects;
    Micros step_timeout;
    size_t count;
    const char *trouble; /* why a trial stopped the search */
    int status;          /* the exit status for that */
} Trials;

/* A Search's `run_trial`, whose context is Trials. Writes its progress on stderr. From the first
 * call on, signals that would end the program stop a trial instead. */
TrialResult trial_run(void *context, const bool *chosen);
