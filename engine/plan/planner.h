/* What the drafts of one plan share. plan.c runs the passes over the drafts, in order. */
#pragma once

#include "plan/plan.h"
#include "plan/patterns.h"

typedef struct Planner {
    Plan *plan;
    const Selection *selection;
    Diagnostics *diagnostics;
    struct Draft *drafts; /* by scenario */
    Patterns no_setup, no_cleanup, no_fixture;
    Map shared; /* by file and name: a SharedScene */
    /* By place in Plan.scenarios: what closes once that scenario is over. A last one ends the run.
     */
    struct Teardown *teardowns;
    size_t awaited_scenarios; /* how many the latest of those teardowns has waited for */
    int32_t last_teardown;    /* its last node, or NO_NODE */
} Planner;
