/* The order of the scenarios. They are planned as the tests of one made-up scenario, so that
 * `depends_on` and `order` mean for them just what they mean for scenes. */
#pragma once

#include "plan/draft.h"

typedef struct Lineup Lineup;

/* Holds every scenario. Without `is_final`, only dependencies order them. */
Lineup *lineup_new(Planner *planner, bool is_final);
void lineup_free(Lineup *lineup);
Draft *lineup_at(const Lineup *lineup, size_t position);
/* Adds the scenario's NODE_BEGIN, with its edges to the scenarios before it. */
void lineup_begin(Lineup *lineup, Draft *draft);
