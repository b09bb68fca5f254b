/* How the plan's nodes have ended, and what they hand on to later ones. */
#pragma once

#include "run/core/state.h"

typedef struct NodeState {
    Outcome outcome;
    const Scope *lasting, *in_unit; /* `handed`, parted as in Inheritance */
    DebtList debts;                 /* of a NODE_CLOSE */
    Debt *owed; /* of a fixture's clean-up, from when the fixture is first touched */
} NodeState;

/* What a node's edges hand it. */
typedef struct Inheritance {
    const Scope *lasting;  /* the node hands these on in turn */
    const Scope *in_unit;  /* from before_each scenes: they hold within the unit alone */
    const Scope *built_on; /* as in Outcome */
} Inheritance;

Inheritance node_inherit(Run *run, const Node *node);

/* Whether a node stands on what the edge's node has opened. */
static inline bool edge_builds_on(Edge edge) {
    return edge_hands_on(edge) || edge.kind == EDGE_BUILT_ON;
}

/* A listed hook hands on its dependencies' exports as fallbacks: a scene sees one only if nothing
 * else gives that name a value, and kept state depends on one only by using it. */

/* Notes what a before_all hook has inherited. The scenario's beginning hands that on. */
void hook_needs_note(Run *run, ScenarioRun *scenario_run, const Scope *inherited);

/* `visible` and the fallbacks for `scene`: those of the before_all hooks, and above them
 * `of_each_hooks`, which the before_each hooks of its unit have inherited. */
const Scope *hook_needs_fill(Run *run, const ScenarioRun *scenario_run, const Scene *scene,
                             const Scope *of_each_hooks, const Scope *visible);
