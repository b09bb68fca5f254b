/* A fixture's clean-up is owed, and journaled, from just before its first set-up or user starts.
 * Its own node pays the debt, which it finds in NodeState.owed. */
#pragma once

#include "run/state.h"

typedef struct FixtureDebts FixtureDebts;

FixtureDebts *fixture_debts_new(const Plan *plan);
void fixture_debts_free(FixtureDebts *debts);
/* The call's node is about to run. */
void fixture_debts_incur(Run *run, const SceneRun *scene_run);
/* It has run. If it is a set-up, its clean-ups get what it captured, even if it failed. */
void fixture_debts_update(Run *run, const SceneRun *scene_run, const Outcome *outcome);
