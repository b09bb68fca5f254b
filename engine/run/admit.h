/* Decides from a node's edges whether it runs, and what it inherits. */
#pragma once

#include "run/state.h"

/* Why a node does not run. All NULL if it does. */
typedef struct Refusal {
    const Outcome *need; /* what it needs and did not pass */
    const char *reason;  /* or a reason of its own to be skipped */
} Refusal;

static inline bool is_refused(Refusal refusal) {
    return refusal.need || refusal.reason;
}

/* Judges the edges to nodes before `horizon`, which have all ended. */
Refusal admit_by_edges(const Run *run, const Node *node, int32_t horizon);

/* What a node's edges hand it. */
typedef struct Inheritance {
    const Scope *lasting; /* it hands these on in turn */
    const Scope *in_unit; /* from before_each scenes: they hold within the unit alone */
    const Scope *grounds; /* as in Outcome */
} Inheritance;

Inheritance admit_inherit(Run *run, const Node *node);
