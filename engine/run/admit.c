#include "run/admit.h"

/* A failure outranks a skip: the scene would not have run anyway, and the failure is the news. */
Refusal admit_by_edges(const Run *run, const Node *node, int32_t horizon) {
    Refusal refusal = {.reason = node->skip};
    for (uint32_t i = 0; i < node->edge_count && !node->skip; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const Outcome *outcome = &run->nodes[edge.node].outcome;
        if (edge.node >= horizon ||
            (edge.kind != EDGE_NEEDS && edge.kind != EDGE_GATE && edge.kind != EDGE_FIXTURE))
            continue;
        if (status_is_failure(outcome->status))
            return (Refusal){.need = outcome};
        if (edge.kind == EDGE_NEEDS && outcome->status == STATUS_SKIPPED && !refusal.need)
            refusal.need = outcome;
    }
    return refusal;
}

Inheritance admit_inherit(Run *run, const Node *node) {
    Inheritance inheritance = {0};
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        if (!edge_hands_on(edge))
            continue;
        const NodeState *state = &run->nodes[edge.node];
        inheritance.lasting = scope_merge(&run->arena, inheritance.lasting, state->lasting);
        inheritance.grounds = scope_merge(&run->arena, inheritance.grounds, state->outcome.grounds);
        if (node->test != NO_NODE && run->plan->nodes.items[edge.node].test == node->test)
            inheritance.in_unit = scope_merge(&run->arena, inheritance.in_unit, state->in_unit);
    }
    return inheritance;
}
