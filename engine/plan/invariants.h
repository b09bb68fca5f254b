/* What the runner may take for granted in a plan. */
#pragma once

#include "plan/plan.h"

/* Aborts if the plan breaks an invariant, in time linear in nodes and edges. Does nothing in a
 * build with NDEBUG. */
void plan_assert_invariants(const Plan *plan);
