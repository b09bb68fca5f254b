/* How each scenario and the whole run stand, as their scenes end. */
#pragma once

#include "run/state.h"

/* Counts a scene's result; `root` is as in Outcome. With --fail-fast a failure halts the run. */
void tally_count(Run *run, ScenarioRun *scenario_run, const SceneRecord *record, const char *root);
/* Remembers the scenario's first skipped test, as in ScenarioRun.gap. */
void tally_note_skipped_test(ScenarioRun *scenario_run, const Node *node, const Outcome *outcome);
/* Those that depend on shared set-up have edges to the node that ran it. This NODE_BORROW stands
 * for it as a hook, and in the scenario's verdict. */
void tally_borrow(Run *run, const Node *node, NodeState *state);
/* The outcome of the scenario's NODE_END. */
Outcome tally_verdict(Run *run, const ScenarioRun *scenario_run);
