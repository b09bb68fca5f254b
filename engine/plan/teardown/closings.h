/* Says which closings a node is owed, and files them with the teardown that is to run them. */
#pragma once

#include "plan/draft.h"

/* Which parts of the vertex's newest node need a closing, as CLOSES_ bits. Of all the nodes of one
 * shared instance, only the first that asks gets any. */
int closings_claim(const Draft *draft, int32_t index);
/* The teardown for what outlives its own scenario until `lifetime`. */
Teardown *late_teardown(const Planner *planner, Lifetime lifetime);
/* Adds the closing, or joins it to the newest one if that has the same opener. */
void teardown_add(Teardown *teardown, Closing closing);
