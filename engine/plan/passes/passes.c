#include "plan/plan.h"

#include "plan/emit/emit.h"
#include "plan/emit/reuse.h"
#include "plan/emit/teardown.h"
#include "plan/graph/build_graph.h"
#include "plan/graph/sharing.h"
#include "plan/graph/stages.h"
#include "plan/invariants.h"
#include "plan/order/lifetime.h"
#include "plan/order/sort.h"
#include "plan/passes/scenario_order.h"
#include "plan/select/expand_selection.h"
#include "plan/select/select.h"
#include "plan/select/shuffle.h"
#include "plan/select/skips.h"
#include "plan/select/unused.h"
#include "plan/shard/shard.h"

static void build_draft(Draft *draft) {
    Plan *plan = draft->planner->plan;
    draft->end = UNTIL_SCENARIO + (Lifetime)plan->scenarios.count;
    VEC_PUSH(plan->scenarios, draft->index);
    draft_shuffle(draft);
    draft_build_graph(draft);
    draft_assign_stages(draft);
    draft_mark_shared(draft);
    draft_sort(draft);
}

static void emit_draft(ScenarioOrder *scenario_order, Draft *draft) {
    Plan *plan = draft->planner->plan;
    size_t first_node = plan->nodes.count;
    scenario_order_begin(scenario_order, draft);
    draft_emit(draft);
    draft_mark_reuse(draft, plan, first_node);
    emit_late_teardown(draft->planner, draft->end);
}

/* What `disabled` skips pulls nothing in, so skips come first, dependencies before dependents. */
static void complete_selection(Planner *planner) {
    ScenarioOrder *scenario_order = scenario_order_new(planner, false);
    for (size_t i = 0; i < planner->plan->suite->count; i++) {
        Draft *draft = scenario_order_at(scenario_order, i);
        draft_index_scenes(draft);
        draft_find_skips(draft);
    }
    scenario_order_free(scenario_order);
    drafts_warn_of_unused(planner);
    drafts_expand_selection(planner);
    if (planner->selection->shard.count)
        drafts_shard(planner);
}

/* Most vertices become one node. Growing to that many by doubling would touch twice the memory. */
static void reserve_nodes(const Planner *planner) {
    enum { FRAME_NODES = 3 }; /* A scenario has a beginning, a join before main and an end. */
    Plan *plan = planner->plan;
    for (size_t i = 0; i < plan->scenarios.count; i++)
        plan->nodes.capacity +=
            planner->drafts[plan->scenarios.items[i]].vertices.count + FRAME_NODES;
    if (plan->nodes.capacity)
        plan->nodes.items = xmalloc(plan->nodes.capacity * sizeof(Node));
}

static void plan_scenarios(Planner *planner) {
    ScenarioOrder *scenario_order = scenario_order_new(planner, true);
    for (size_t i = 0; i < planner->plan->suite->count; i++) {
        Draft *draft = scenario_order_at(scenario_order, i);
        if (draft->lists[STAGE_MAIN].count)
            build_draft(draft);
    }
    lifetimes_decide(planner);
    reserve_nodes(planner);
    const Plan *plan = planner->plan;
    planner->teardowns = xcalloc(plan->scenarios.count + 1, sizeof(Teardown));
    for (size_t i = 0; i < plan->scenarios.count; i++)
        emit_draft(scenario_order, &planner->drafts[plan->scenarios.items[i]]);
    emit_late_teardown(planner, UNTIL_RUN);
    free(planner->teardowns);
    scenario_order_free(scenario_order);
}

static void add_drafts(Planner *planner) {
    Plan *plan = planner->plan;
    const Selection *selection = planner->selection;
    planner->drafts = xcalloc(plan->suite->count, sizeof(Draft));
    for (size_t i = 0; i < plan->suite->count; i++) {
        const Scenario *scenario = &plan->suite->scenarios[i];
        Mode mode = selection->overrides_mode ? selection->mode : scenario->mode;
        VEC_PUSH(plan->settings, (Setting){.scenario = scenario, .mode = mode, .end = NO_NODE});
        planner->drafts[i] = (Draft){.planner = planner,
                                     .scenario = scenario,
                                     .index = (int32_t)i,
                                     .mode = mode,
                                     .diagnostics = planner->diagnostics,
                                     .arena = &plan->arena};
    }
}

bool plan_make(Plan *plan, const Suite *suite, const Selection *selection,
               Diagnostics *diagnostics) {
    *plan = (Plan){.suite = suite};
    size_t errors_before = diagnostics->error_count;
    Planner planner = {
        .plan = plan,
        .selection = selection,
        .diagnostics = diagnostics,
        .last_teardown = NO_NODE,
        .no_setup = patterns_compile(selection->no_setup_patterns, "-FS", diagnostics),
        .no_cleanup = patterns_compile(selection->no_cleanup_patterns, "-FC", diagnostics),
        .no_fixture = patterns_compile(selection->no_fixture_patterns, "-FA", diagnostics)};
    add_drafts(&planner);
    drafts_select(&planner);
    if (diagnostics->error_count == errors_before) {
        complete_selection(&planner);
        plan_scenarios(&planner);
    }
    if (diagnostics->error_count == errors_before)
        plan_assert_invariants(plan);
    for (size_t i = 0; i < suite->count; i++)
        draft_free(&planner.drafts[i]);
    free(planner.drafts);
    patterns_free(&planner.no_setup);
    patterns_free(&planner.no_cleanup);
    patterns_free(&planner.no_fixture);
    map_free(&planner.shared);
    return diagnostics->error_count == errors_before;
}

void plan_free(Plan *plan) {
    VEC_FREE(plan->nodes);
    VEC_FREE(plan->edges);
    VEC_FREE(plan->scenarios);
    VEC_FREE(plan->settings);
    arena_free(&plan->arena);
}
