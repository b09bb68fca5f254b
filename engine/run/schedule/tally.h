/* Adds scenes' results up into the verdicts of their scenario and of the run. */
#pragma once

#include "run/core/state.h"

/* Counts a scene's result; `root` is as in Outcome. With --fail-fast a failure halts the run. */
void tally_count(Run *run, ScenarioRun *scenario_run, const SceneRecord *record, const char *root);
/* Remembers the scenario's first skipped test in ScenarioRun.skipped_test. */
void tally_note_skipped_test(ScenarioRun *scenario_run, const Node *node, const Outcome *outcome);
/* Gives a NODE_BORROW the outcome of the shared set-up that it stands for, as a hook and in the
 * scenario's verdict. Scenes that depend on the set-up have edges to the node that ran it instead.
 */
void tally_borrow(Run *run, const Node *node, NodeState *state);
/* The outcome of the scenario's NODE_END. */
Outcome tally_verdict(Run *run, const ScenarioRun *scenario_run);
