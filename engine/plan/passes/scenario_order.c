#include "plan/passes/scenario_order.h"

#include "plan/emit/emitter.h"
#include "plan/graph/build_graph.h"
#include "plan/graph/constraints.h"
#include "plan/graph/stages.h"
#include "plan/order/sort.h"
#include "plan/select/shuffle.h"

struct ScenarioOrder {
    Scenario whole;
    Draft draft;
    Arena arena;
    int32_t barrier; /* the latest scenario that is first or last, or NO_SCENE */
    IndexVec since;  /* those after it */
};

typedef VEC(Ref) RefVec;

static void add_scenarios_of(RefList refs, RefVec *out) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario != NO_SCENE)
            VEC_PUSH(*out, (Ref){refs.items[i].name, NO_SCENE, refs.items[i].scenario});
}

static RefList keep_refs(Arena *arena, RefVec *refs) {
    RefList kept = {ARENA_KEEP(arena, *refs), refs->count};
    VEC_FREE(*refs);
    return kept;
}

static const Order *order_as_scene(Arena *arena, const Order *written) {
    Order *order = arena_copy(arena, written, sizeof *written);
    for (OrderKind kind = 0; kind < ORDER_KIND_COUNT; kind++) {
        RefVec refs = {0};
        add_scenarios_of(written->named[kind], &refs);
        order->named[kind] = keep_refs(arena, &refs);
    }
    return order;
}

static Scene as_scene(Arena *arena, const Draft *draft, bool is_final) {
    const Scenario *scenario = draft->scenario;
    SceneExtras *extras = ARENA_NEW(arena, SceneExtras);
    Scene scene = {.name = scenario->name,
                   .place = {.source = scenario->library->source},
                   .library = scenario->library,
                   .extras = extras};
    if (draft->mode == MODE_PASSTHROUGH || (is_final && !draft->lists[STAGE_MAIN].count))
        return scene;
    RefVec needs = {0};
    add_scenarios_of(scenario->depends_on, &needs);
    for (size_t i = 0; draft->planner->plan->suite->count > 1 && i < scenario->scene_count; i++)
        add_scenarios_of(scenario->scenes[i].depends_on, &needs);
    scene.depends_on = keep_refs(arena, &needs);
    if (is_final && scenario->order)
        extras->order = order_as_scene(arena, scenario->order);
    return scene;
}

ScenarioOrder *scenario_order_new(Planner *planner, bool is_final) {
    ScenarioOrder *scenario_order = xcalloc(1, sizeof *scenario_order);
    size_t count = planner->plan->suite->count;
    scenario_order->barrier = NO_SCENE;
    scenario_order->whole = (Scenario){.name = "",
                                       .scenes = ARENA_ARRAY(&scenario_order->arena, Scene, count),
                                       .scene_count = count};
    Draft *draft = &scenario_order->draft;
    *draft = (Draft){.planner = planner,
                     .scenario = &scenario_order->whole,
                     .mode = MODE_DEPENDENCY_BASED,
                     .diagnostics = planner->diagnostics,
                     .arena = &scenario_order->arena};
    for (size_t i = 0; i < count; i++) {
        scenario_order->whole.scenes[i] =
            as_scene(&scenario_order->arena, &planner->drafts[i], is_final);
        VEC_PUSH(draft->lists[STAGE_MAIN], (int32_t)i);
    }
    draft_shuffle(draft);
    scenarios_order_as_picked(planner->selection, &draft->lists[STAGE_MAIN]);
    draft_index_scenes(draft);
    draft_build_graph(draft);
    draft_assign_stages(draft);
    draft_sort(draft);
    return scenario_order;
}

void scenario_order_free(ScenarioOrder *scenario_order) {
    draft_free(&scenario_order->draft);
    VEC_FREE(scenario_order->since);
    arena_free(&scenario_order->arena);
    free(scenario_order);
}

Draft *scenario_order_at(const ScenarioOrder *scenario_order, size_t position) {
    const Draft *draft = &scenario_order->draft;
    int32_t vertex = draft->order[STAGE_MAIN].items[position];
    return &draft->planner->drafts[draft->vertices.items[vertex].scene];
}

static void wait_for(Emitter *emitter, int32_t scenario, EdgeKind kind) {
    emitter_add_edge(emitter, emitter->plan->settings.items[scenario].end, kind);
}

/* A scenario that is first or last overlaps no other. */
static void wait_for_barrier(ScenarioOrder *scenario_order, Emitter *emitter, bool is_barrier) {
    if (scenario_order->barrier != NO_SCENE)
        wait_for(emitter, scenario_order->barrier, EDGE_AFTER);
    while (is_barrier && scenario_order->since.count)
        wait_for(emitter, VEC_POP(scenario_order->since), EDGE_AFTER);
    if (is_barrier)
        scenario_order->barrier = emitter->draft->index;
    else
        VEC_PUSH(scenario_order->since, emitter->draft->index);
}

void scenario_order_begin(ScenarioOrder *scenario_order, Draft *draft) {
    const Draft *all = &scenario_order->draft;
    int32_t vertex = all->first_vertex[draft->index];
    const Scene *scene = draft_scene(all, vertex);
    Emitter emitter = emitter_make(draft, NO_NODE);
    emitter_add_node(&emitter, NODE_BEGIN, STAGE_BEFORE_ALL, START_BARRIER);
    VEC_LAST(emitter.plan->nodes).on_success = order_needs_success(scene);
    /* What only a scene depends on must have ended, but need not have passed. */
    FOR_GROUP (at, all->links_from, vertex) {
        const Link *link = draft_link_at(all, at);
        if (!link->dropped)
            wait_for(&emitter, all->vertices.items[link->to].scene,
                     link->kind == EDGE_NEEDS ? EDGE_AFTER : link->kind);
    }
    emitter_add_foreign_edges(&emitter, draft->scenario->depends_on);
    wait_for_barrier(scenario_order, &emitter, order_rank(scene) != RANK_ANY);
}
