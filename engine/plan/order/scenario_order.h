/* The order of the scenarios. They are planned as the tests of one made-up scenario, so that
 * `depends_on` and `order` mean for them just what they mean for scenes. */
#pragma once

#include "plan/draft.h"

typedef struct ScenarioOrder ScenarioOrder;

/* Holds every scenario. Without `is_final`, only dependencies order them. */
ScenarioOrder *scenario_order_new(Planner *planner, bool is_final);
void scenario_order_free(ScenarioOrder *scenario_order);
Draft *scenario_order_at(const ScenarioOrder *scenario_order, size_t position);
/* Adds the scenario's NODE_BEGIN, with its edges to the scenarios before it. */
void scenario_order_begin(ScenarioOrder *scenario_order, Draft *draft);
