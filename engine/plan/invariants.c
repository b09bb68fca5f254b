#include "plan/invariants.h"

#include <assert.h>

#ifdef NDEBUG

void plan_assert_invariants(const Plan *plan) {
    (void)plan;
}

#else

static const Node *node_at(const Plan *plan, int32_t index) {
    assert(index >= 0 && (size_t)index < plan->nodes.count);
    return &plan->nodes.items[index];
}

/* The nodes' edges lie end to end and point backwards, so the plan has no cycle. */
static void assert_edges(const Plan *plan) {
    size_t next_edge = 0;
    for (int32_t index = 0; (size_t)index < plan->nodes.count; index++) {
        const Node *node = node_at(plan, index);
        assert(node->first_edge == next_edge);
        next_edge += node->edge_count;
        assert(next_edge <= plan->edges.count);
        for (uint32_t i = 0; i < node->edge_count; i++)
            assert(plan_edges(plan, node)[i].node >= 0 && plan_edges(plan, node)[i].node < index);
    }
    assert(next_edge == plan->edges.count);
}

/* A job stays within one scenario, and a unit is exactly one job. */
static void assert_jobs(const Plan *plan) {
    int32_t job = NO_NODE;
    for (int32_t index = 0; (size_t)index < plan->nodes.count; index++) {
        const Node *node = node_at(plan, index);
        job = node->starts_job ? index : job;
        assert(node->scenario == node_at(plan, job)->scenario);
        assert(node->test == node_at(plan, job)->test);
        if (node->test != NO_NODE)
            assert(node->test >= job && node_at(plan, node->test)->role == ROLE_TEST);
    }
}

static void assert_closes(const Plan *plan, int32_t close, int32_t opener) {
    if (close == NO_NODE)
        return;
    assert(node_at(plan, close)->kind == NODE_CLOSE);
    assert(node_at(plan, close)->opener == opener);
}

static void assert_scene_node(const Plan *plan, int32_t index) {
    const Node *node = node_at(plan, index);
    assert(node->scene >= 0 &&
           (size_t)node->scene < plan->suite->scenarios[node->scenario].scene_count);
    assert(node->reuse.keeps || !node->reuse.reuses);
    assert_closes(plan, node->teardown.own, index);
    assert_closes(plan, node->teardown.members, index);
    assert_closes(plan, node->teardown.late, index);
}

/* A NODE_CLOSE follows its opener, and the opener points back to the NODE_CLOSE. */
static void assert_close_node(const Plan *plan, int32_t index) {
    const Node *node = node_at(plan, index);
    const Node *opener = node_at(plan, node->opener);
    assert(node->opener < index && opener->kind == NODE_SCENE);
    assert(node->scene == opener->scene && node->setting == opener->setting);
    assert(opener->teardown.own == index || opener->teardown.members == index ||
           opener->teardown.late == index);
}

/* A NODE_BORROW follows a scene's node that runs in a shared setting. */
static void assert_borrow_node(const Plan *plan, int32_t index) {
    int32_t lender = node_at(plan, index)->opener;
    assert(lender < index && node_at(plan, lender)->kind == NODE_SCENE);
    assert((size_t)node_at(plan, lender)->setting >= plan->suite->count);
}

static void assert_nodes(const Plan *plan) {
    size_t test_count = 0;
    for (int32_t index = 0; (size_t)index < plan->nodes.count; index++) {
        const Node *node = node_at(plan, index);
        assert(node->scenario >= 0 && (size_t)node->scenario < plan->suite->count);
        assert(node->setting >= 0 && (size_t)node->setting < plan->settings.count);
        if (node->kind == NODE_SCENE)
            assert_scene_node(plan, index);
        else if (node->kind == NODE_CLOSE)
            assert_close_node(plan, index);
        else if (node->kind == NODE_BORROW)
            assert_borrow_node(plan, index);
        else
            assert(node->scene == NO_SCENE && node->starts_job);
        test_count += role_is_test(node->role);
    }
    assert(test_count == plan->test_count);
}

/* Each scenario's nodes run unbroken from NODE_BEGIN to NODE_END, in the order of Plan.scenarios.
 * Only the teardown of what outlives its scenario lies between and after them. */
static void assert_scenarios(const Plan *plan) {
    int32_t index = 0;
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        int32_t scenario = plan->scenarios.items[i];
        int32_t end = plan->settings.items[scenario].end;
        for (; node_at(plan, index)->kind != NODE_BEGIN; index++)
            assert(node_at(plan, index)->stage == STAGE_AFTER_ALL);
        assert(index < end);
        assert(node_at(plan, index)->kind == NODE_BEGIN && node_at(plan, end)->kind == NODE_END);
        for (; index <= end; index++)
            assert(node_at(plan, index)->scenario == scenario);
    }
    for (; (size_t)index < plan->nodes.count; index++)
        assert(node_at(plan, index)->stage == STAGE_AFTER_ALL);
}

void plan_assert_invariants(const Plan *plan) {
    assert_edges(plan);
    assert_nodes(plan);
    assert_jobs(plan);
    assert_scenarios(plan);
}

#endif
