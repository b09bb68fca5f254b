/* Planned scenes that pay debts.
 *
 * A fixture's clean-up is owed, and journaled, from just before the fixture's first set-up or user
 * starts. The clean-up's node finds the debt in NodeState.owed, and pays it. And a planned run of a
 * scene that is also a closer pays that closer's debt. */
#pragma once

#include "run/core/task.h"

typedef struct FixtureDebts FixtureDebts;

FixtureDebts *fixture_debts_new(const Plan *plan);
void fixture_debts_free(FixtureDebts *debts);
/* Whether a fixture that the node sets up or uses has been brought up for a stored closer, and will
 * soon be cleaned up again. */
bool fixture_is_up_for_stored_closer(const Run *run, int32_t node);
/* Owes the clean-ups of the fixtures that the scene, which is about to run, sets up or uses. */
void fixture_debts_incur(const Task *task, const SceneRun *scene_run);
/* After a set-up has run, gives its fixtures' clean-ups what it captured, even if it failed. */
void fixture_debts_update(Run *run, const SceneRun *scene_run, const Outcome *outcome);

/* The newest debt that `node` would pay, or NULL. */
Debt *debt_find_for_node(const Run *run, const Node *node);
/* Counts the node's outcome for that debt, and for the debts that the node cannot tell from it. */
void debt_pay_by_node(Run *run, const Node *node, const Outcome *outcome);
