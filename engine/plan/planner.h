/* What the drafts of one plan share. plan.c runs the passes over the drafts, in order. */
#pragma once

#include "plan/plan.h"
#include "plan/select/filter.h"

typedef struct Planner {
    Plan *plan;
    const Selection *selection;
    Diagnostics *diagnostics;
    struct Draft *drafts; /* by scenario */
    Patterns no_setup, no_cleanup, no_fixture;
    Map shared; /* by file and name: the node of shared set-up, plus 1 */
} Planner;
