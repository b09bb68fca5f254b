/* Orders the scenarios. They are planned as the tests of one made-up scenario, so `depends_on`
 * and `order` mean the same for scenarios as for scenes.
 *
 *     name: checkout
 *     depends_on: accounts
 *     scenes: {pay: {run: a}}
 *
 * The scenario checkout begins after the scenario accounts has ended. */
#pragma once

#include "plan/draft.h"

typedef struct ScenarioOrder ScenarioOrder;

/* Holds every scenario. Without `is_final`, only dependencies order them. */
ScenarioOrder *scenario_order_new(Planner *planner, bool is_final);
void scenario_order_free(ScenarioOrder *scenario_order);
Draft *scenario_order_at(const ScenarioOrder *scenario_order, size_t position);
/* Adds the scenario's NODE_BEGIN, with its edges to the scenarios that it waits for. */
void scenario_order_begin(ScenarioOrder *scenario_order, Draft *draft);
