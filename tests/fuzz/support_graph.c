#include "base/text.h"
#include "plan/needs.h"
#include "scenario/model/identity.h"
#include "suites.h"

/* Shared set-up is the same scene in each scenario that includes its file. */
static bool is_same_scene(const Scene *left, const Scene *right) {
    return left->library == right->library && text_equal(left->name, right->name);
}

static bool needs(const Plan *plan, const Node *node, Ref ref) {
    int32_t scenario = ref.scenario == NO_SCENE ? node->scenario : ref.scenario;
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(plan, node)[i];
        const Node *needed = &plan->nodes.items[edge.node];
        if (edge.kind != EDGE_NEEDS)
            continue;
        if (ref.scene == NO_SCENE
                ? needed->kind == NODE_END && needed->scenario == scenario
                : needed->scene != NO_SCENE &&
                      is_same_scene(plan_scene(plan, needed),
                                    &plan->suite->scenarios[scenario].scenes[ref.scene]))
            return true;
    }
    return false;
}

static void check_edges(const Plan *plan, int32_t index) {
    const Node *node = &plan->nodes.items[index];
    INVARIANT((size_t)node->first_edge + node->edge_count <= plan->edges.count);
    for (uint32_t i = 0; i < node->edge_count; i++)
        INVARIANT(plan_edges(plan, node)[i].node >= 0 && plan_edges(plan, node)[i].node < index);
}

static void check_closings(const Plan *plan, int32_t index) {
    const Node *node = &plan->nodes.items[index];
    const int32_t closings[] = {node->teardown.own, node->teardown.members, node->teardown.late};
    for (size_t i = 0; i < COUNT_OF(closings); i++) {
        if (closings[i] == NO_NODE)
            continue;
        INVARIANT(closings[i] > index && (size_t)closings[i] < plan->nodes.count);
        const Node *closing = &plan->nodes.items[closings[i]];
        INVARIANT(closing->kind == NODE_CLOSE && closing->opener == index);
    }
}

/* The node that has the closings for what `node` opens: for a shared instance, just one of its
 * nodes has any. */
static const Node *find_closed_node(const Plan *plan, const Node *node) {
    if (node->kind != NODE_SCENE || node->setting == node->scenario ||
        !scene_is_one_instance(plan_scene(plan, node)))
        return node;
    const Node *found = NULL;
    for (const Node *other = plan->nodes.items; other < plan->nodes.items + plan->nodes.count;
         other++) {
        if (other->kind != NODE_SCENE || other->setting == other->scenario ||
            !plan_scene(plan, other)->is_shared ||
            !is_same_scene(plan_scene(plan, other), plan_scene(plan, node)) ||
            (other->teardown.own == NO_NODE && other->teardown.members == NO_NODE))
            continue;
        INVARIANT(!found);
        found = other;
    }
    return found ? found : node;
}

static void check_members_close(const Scenario *scenario, const Scene *scene, const Node *node) {
    IndexVec members = {0};
    scene_add_members(scene, &members);
    for (size_t i = 0; i < members.count; i++) {
        const Scene *member = &scenario->scenes[members.items[i]];
        if (scene_opens(member) && !member->extras->disabled && !member->depends_on.count)
            INVARIANT(node->teardown.members != NO_NODE);
    }
    VEC_FREE(members);
}

/* A `when` scene of a skipped test has no `skip` of its own. */
static bool is_skipped(const Plan *plan, const Node *node) {
    for (uint32_t i = 0; node->role == ROLE_WHEN && i < node->edge_count; i++) {
        Edge edge = plan_edges(plan, node)[i];
        if (edge.kind == EDGE_NEEDS && plan->nodes.items[edge.node].skip)
            return true;
    }
    return node->skip != NULL;
}

static bool warns_of_closing(const Diagnostics *diagnostics, const Scene *scene) {
    Buffer start = {0};
    buffer_format(&start, "'%s' is closed before ", scene->name);
    bool warns = diagnostics->dropped;
    for (size_t i = 0; i < diagnostics->list.count; i++)
        warns |= text_starts_with(diagnostics->list.items[i].message, start.data);
    buffer_free(&start);
    return warns;
}

/* Whatever a node needs is closed after the node, or the plan warns that it is not. */
static void check_needs_are_open(const Plan *plan, const Node *node,
                                 const Diagnostics *diagnostics) {
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(plan, node)[i];
        const Node *needed = find_closed_node(plan, &plan->nodes.items[edge.node]);
        if ((edge.kind == EDGE_NEEDS || edge.kind == EDGE_FIXTURE) &&
            needed->teardown.own != NO_NODE)
            INVARIANT(needed->teardown.own > node - plan->nodes.items ||
                      warns_of_closing(diagnostics, plan_scene(plan, needed)));
    }
}

static void check_scene(const Plan *plan, const Node *node, const Diagnostics *diagnostics) {
    const Scene *scene = plan_scene(plan, node);
    INVARIANT(!node->leaves_open || node->role == ROLE_TEST);
    if (plan->settings.items[node->scenario].mode == MODE_PASSTHROUGH) {
        INVARIANT(!scene_leaves_resources(scene) || node->teardown.own != NO_NODE);
        return;
    }
    const Node *closed = find_closed_node(plan, node);
    INVARIANT(!scene_opens(scene) || node->leaves_open || closed->teardown.own != NO_NODE);
    INVARIANT(!scene_is_one_instance(scene) || node->setting != node->scenario);
    check_members_close(&plan->suite->scenarios[node->scenario], scene, closed);
    check_needs_are_open(plan, node, diagnostics);
    for (size_t i = 0; i < scene->depends_on.count; i++)
        INVARIANT(needs(plan, node, scene->depends_on.items[i]));
}

void graph_check(const Plan *plan, const Diagnostics *diagnostics) {
    size_t tests = 0;
    for (int32_t i = 0; (size_t)i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        check_edges(plan, i);
        check_closings(plan, i);
        if (node->kind == NODE_CLOSE || node->kind == NODE_BORROW)
            INVARIANT(node->opener >= 0 && node->opener < i);
        if (node->test != NO_NODE)
            INVARIANT(plan->nodes.items[node->test].role == ROLE_TEST);
        if (node->kind == NODE_SCENE && !is_skipped(plan, node))
            check_scene(plan, node, diagnostics);
        tests += role_is_test(node->role);
    }
    INVARIANT(tests == plan->test_count);
}
