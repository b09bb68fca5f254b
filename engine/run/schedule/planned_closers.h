/* Planned scenes that pay debts.
 *
 * A fixture's clean-up is owed, and journaled, from just before the fixture's first set-up or user
 * starts. The clean-up's node finds the debt in NodeState.owed, and pays it. And a planned run of a
 * scene that is also a closer pays that closer's debt. */
#pragma once

#include "run/core/state.h"

typedef struct FixtureDebts FixtureDebts;

FixtureDebts *fixture_debts_new(const Plan *plan);
void fixture_debts_free(FixtureDebts *debts);
/* Owes the clean-ups of the fixtures that the scene, which is about to run, sets up or uses. */
void fixture_debts_incur(Run *run, const SceneRun *scene_run);
/* After a set-up has run, gives its fixtures' clean-ups what it captured, even if it failed. */
void fixture_debts_update(Run *run, const SceneRun *scene_run, const Outcome *outcome);

/* The newest debt that `node` would pay, or NULL. */
Debt *debt_find_for_node(const Run *run, const Node *node);
/* Counts the node's outcome for that debt, and for the debts that the node cannot tell from it. */
void debt_pay_by_node(Run *run, const Node *node, const Outcome *outcome);
