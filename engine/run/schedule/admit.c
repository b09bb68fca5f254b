#include "run/schedule/admit.h"

#include "run/core/nodes.h"

static const NodeState *state_of(const Run *run, const Node *node) {
    return &run->nodes[node - run->plan->nodes.items];
}

/* Whether the edge's node was skipped in a way that skips the scenes that need it. As in CTest, a
 * fixture's users run without a set-up that is disabled or skips itself, since the author chose so.
 * They do not run without a set-up that could not start. */
static bool skip_propagates(const Run *run, Edge edge) {
    const Outcome *outcome = &run->nodes[edge.node].outcome;
    if (outcome->status != STATUS_SKIPPED || edge.kind != EDGE_FIXTURE)
        return outcome->status == STATUS_SKIPPED && edge.kind == EDGE_NEEDS;
    return !run->halt && outcome->skip_cause == SKIP_NOT_STARTED;
}

/* A failure outranks a skip: the scene would not have run anyway, and the failure is the news. */
static const Outcome *find_unmet_need(const Run *run, const Node *node, int32_t ended_before) {
    const Outcome *skipped = NULL;
    bool ignores_gates = node->is_borrowed || state_of(run, node)->owed;
    /* Like a closer, a clean-up that is owed is tried whatever became of its dependencies. */
    bool ignores_needs = node->role == ROLE_CLEANUP && state_of(run, node)->owed;
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const Outcome *outcome = &run->nodes[edge.node].outcome;
        if (edge.node >= ended_before || (edge.kind == EDGE_NEEDS && ignores_needs) ||
            (edge.kind != EDGE_NEEDS && edge.kind != EDGE_FIXTURE &&
             (edge.kind != EDGE_GATE || ignores_gates)))
            continue;
        if (status_is_failure(outcome->status))
            return outcome;
        /* To depend on a whole scenario is to depend on each of its tests. */
        const Node *needed = &run->plan->nodes.items[edge.node];
        if (needed->kind == NODE_END && run->scenario_runs[needed->scenario].skipped_test)
            skipped = skipped ? skipped : run->scenario_runs[needed->scenario].skipped_test;
        if (!skipped && skip_propagates(run, edge))
            skipped = outcome;
    }
    return skipped;
}

/* Why that condition is not met, or NULL. A scene that did not run has neither passed nor failed.
 */
static const char *judge_condition(Run *run, const Node *node, OrderKind kind,
                                   int32_t ended_before) {
    bool wants_pass = kind == ORDER_AFTER_ALL_SUCCESS || kind == ORDER_AFTER_ANY_SUCCESS;
    bool wants_all = kind == ORDER_AFTER_ALL_SUCCESS || kind == ORDER_AFTER_ALL_FAILURE;
    int32_t against = NO_NODE;
    size_t count = 0;
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        if (edge.kind != edge_of_condition(kind))
            continue;
        Status status = run->nodes[edge.node].outcome.status;
        bool holds = wants_pass ? status_is_success(status) : status == STATUS_FAILED;
        if (!wants_all && (holds || edge.node >= ended_before))
            return NULL;
        if (!holds && edge.node < ended_before && !count++)
            against = edge.node;
    }
    if (against == NO_NODE)
        return NULL;
    Status status = run->nodes[against].outcome.status;
    return arena_format(&run->arena, "%s is not met: '%s' %s%s%s", order_kind_name(kind),
                        plan_node_name(run->plan, &run->plan->nodes.items[against]),
                        status == STATUS_PASSED || status == STATUS_FAILED ? "" : "was ",
                        status_name(status),
                        count == 1 ? ""
                                   : arena_format(&run->arena, ", and %zu more did not %s",
                                                  count - 1, wants_pass ? "pass" : "fail"));
}

static const char *find_unmet_condition(Run *run, const Node *node, int32_t ended_before) {
    const Scenario *scenario = run->scenario_runs[node->scenario].scenario;
    if (!(node->scene == NO_SCENE ? scenario->order : scenario->scenes[node->scene].extras->order))
        return NULL;
    const char *reason = NULL;
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; !reason && kind < ORDER_KIND_COUNT; kind++)
        reason = judge_condition(run, node, kind, ended_before);
    const char *failure =
        node->scene == NO_SCENE ? run->failure : run->scenario_runs[node->scenario].failure;
    if (!reason && node->on_success && failure)
        return arena_format(&run->arena, "after_all_success is not met, because of %s", failure);
    return reason;
}

Refusal admit(Run *run, const Node *node, int32_t ended_before, Halt stopped_by) {
    const Outcome *begin = &run->scenario_runs[node->scenario].begin;
    if (node->skip)
        return (Refusal){.reason = node->skip};
    if (state_of(run, node)->owed)
        stopped_by = HALT_CLEAN_UP;
    else if (begin->status != STATUS_PASSED && !node->is_borrowed)
        return (Refusal){.need = begin->reason ? NULL : begin, .reason = begin->reason};
    else if (node->role == ROLE_CLEANUP)
        stopped_by = HALT_TESTS; /* nothing has touched its fixture */
    const Outcome *need = find_unmet_need(run, node, ended_before);
    bool is_blocked = need && status_is_failure(need->status);
    if (run->halt >= stopped_by && (!is_blocked || run->halt >= HALT_STEPS))
        return (Refusal){.reason = run->halt_reason};
    const char *unmet = need ? NULL : find_unmet_condition(run, node, ended_before);
    return (Refusal){need, unmet, unmet != NULL};
}

Outcome admit_scenario(Run *run, const Node *node) {
    const Outcome *need = find_unmet_need(run, node, INT32_MAX);
    if (need && run->halt < HALT_STEPS)
        return (Outcome){.status = need->status == STATUS_SKIPPED ? STATUS_SKIPPED : STATUS_BLOCKED,
                         .root = need->root};
    const char *reason = run->halt ? run->halt_reason : find_unmet_condition(run, node, INT32_MAX);
    if (!reason)
        return (Outcome){.status = STATUS_PASSED};
    return (Outcome){.status = STATUS_SKIPPED,
                     .reason = reason,
                     .root = arena_format(&run->arena, "the scenario '%s', which is skipped (%s)",
                                          plan_node_name(run->plan, node), reason)};
}
