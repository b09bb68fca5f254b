/* A planned run of a scene that is also a closer stands in for the closer, and pays its debt. */
#pragma once

#include "run/cleanup/debt.h"

/* The newest debt whose closer `node` would stand in for, or NULL. */
Debt *debt_find_for_stand_in(const ScenarioRun *scenario_run, const Node *node);
/* Counts the node's outcome for that debt, and for the debts that the node cannot tell from it. */
void debt_pay_by_stand_in(Run *run, const ScenarioRun *scenario_run, const Node *node,
                          const Outcome *outcome);

/* A debt that an earlier run kept or left and that `closer` closes, or NULL. */
Debt *debt_find_stored(Run *run, const SceneRun *closer);
/* Counts the closer's outcome for a debt from debt_find_stored. */
void debt_pay_stored(Run *run, Debt *debt, const Outcome *outcome);
