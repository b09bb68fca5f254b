/* Decides from a node's edges whether it runs, and what it inherits. */
#pragma once

#include "run/core/state.h"

/* Why a node does not run. All NULL if it does. */
typedef struct Refusal {
    const Outcome *need; /* a need of the node that did not pass */
    const char *reason;  /* or a reason of its own to be skipped */
    bool is_condition;   /* `reason` is a condition under `order` */
} Refusal;

static inline bool is_refused(Refusal refusal) {
    return refusal.need || refusal.reason;
}

/* Judges the node by the run's state and by its edges to the nodes whose index is below
 * `ended_before`, which have all ended. `stopped_by` is the lowest halt that keeps the node from
 * starting. */
Refusal admit(Run *run, const Node *node, int32_t ended_before, Halt stopped_by);
/* Whether the scenario of that NODE_BEGIN runs, as in ScenarioRun.begin. */
Outcome admit_scenario(Run *run, const Node *node);
