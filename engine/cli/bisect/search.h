/* Finds the fewest tests that change another's result. It does no I/O: the caller runs trials. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { TRIAL_PASSED, TRIAL_FAILED, TRIAL_STOPPED } TrialResult;

typedef enum {
    FINDING_NONE, /* a trial stopped the search */
    FINDING_POLLUTED,
    FINDING_LASTING, /* it passed alone until the earlier tests had run, and never since */
    FINDING_NEEDS,
    FINDING_ALWAYS_FAILS,
    FINDING_NEVER_FAILS,
    FINDING_FLAKY
} Finding;

typedef struct Search {
    size_t count;   /* of suspects */
    size_t earlier; /* how many of them, the first ones, precede the test in the given order */
    /* Runs the chosen suspects, and then the test. */
    TrialResult (*run_trial)(void *context, const bool *chosen);
    void *context;

    /* The caller gives `count` flags, all false. They end as the culprits; with FINDING_NONE, as
     * the smallest set so far that changed the result; with FINDING_LASTING, as all the earlier
     * tests. */
    bool *culprits;
    TrialResult alone; /* the test's result after no suspect */
    size_t trials;
} Search;

/* Takes at most 10 trials, and 6 + log2(count), rounded up, more for each culprit. */
Finding search_run(Search *search);
