/* How each scenario and the whole run stand, as their scenes end. */
#pragma once

#include "run/state.h"

/* Counts a scene's result; `root` is as in Outcome. With --fail-fast a failure halts the run. */
void standing_count(Run *run, Play *play, const SceneRecord *record, const char *root);
/* Remembers the scenario's first skipped test, as in Play.gap. */
void standing_note_gap(Play *play, const Node *node, const Outcome *outcome);
/* Those that depend on shared set-up have edges to the node that ran it. This NODE_BORROW stands
 * for it as a hook, and in the scenario's verdict. */
void standing_borrow(Run *run, const Node *node, NodeState *state);
/* The outcome of the scenario's NODE_END. */
Outcome standing_verdict(Run *run, const Play *play);
