#include "plan/emit/emitter.h"

#include "plan/graph/constraints.h"
#include "plan/graph/sharing.h"
#include "plan/order/lifetime.h"

Emitter emitter_make(Draft *draft, int32_t barrier) {
    return (Emitter){draft, draft->planner->plan, barrier, .last_late = NO_NODE,
                     .unit_test = NO_NODE};
}

void emitter_add_edge(Emitter *emitter, int32_t to, EdgeKind kind) {
    if (to == NO_NODE)
        return;
    VEC_PUSH(emitter->plan->edges, (Edge){to, kind});
    VEC_LAST(emitter->plan->nodes).edge_count++;
}

static void start_job(Emitter *emitter, int32_t node, bool is_barrier) {
    if (!is_barrier || !emitter->jobs.count)
        emitter_add_edge(emitter, emitter->barrier, EDGE_AFTER);
    if (!is_barrier) {
        VEC_PUSH(emitter->jobs, node);
        return;
    }
    while (emitter->jobs.count)
        emitter_add_edge(emitter, VEC_POP(emitter->jobs), EDGE_AFTER);
    emitter->barrier = node;
}

int32_t emitter_add_node(Emitter *emitter, NodeKind kind, Stage stage, Start start) {
    Plan *plan = emitter->plan;
    int32_t node = (int32_t)plan->nodes.count;
    VEC_PUSH(plan->nodes, (Node){.kind = (uint8_t)kind,
                                 .stage = (uint8_t)stage,
                                 .role = ROLE_CLOSER,
                                 .round = emitter->round,
                                 .starts_job = start != START_IN_JOB,
                                 .scenario = emitter->draft->index,
                                 .setting = emitter->draft->index,
                                 .scene = NO_SCENE,
                                 .cause = NO_SCENE,
                                 .test = emitter->unit_test,
                                 .opener = NO_NODE,
                                 .teardown.own = NO_NODE,
                                 .teardown.members = NO_NODE,
                                 .teardown.late = NO_NODE,
                                 .first_edge = (uint32_t)plan->edges.count});
    if (start != START_IN_JOB)
        start_job(emitter, node, start == START_BARRIER || !emitter->draft->scenario->parallel);
    return node;
}

static Role role_of(const Vertex *vertex) {
    if (vertex->part == PART_TEST)
        return ROLE_TEST;
    if (vertex->part == PART_WHEN)
        return ROLE_WHEN;
    if (vertex->part == PART_CLEANUP)
        return ROLE_CLEANUP;
    return vertex->listed ? ROLE_HOOK : ROLE_SETUP;
}

/* In main, a closing may be a job of its own, which a fixture's clean-up must not overtake. */
static void await_closing(Emitter *emitter, int32_t opener) {
    int32_t closing = opener == NO_NODE ? NO_NODE : emitter->plan->nodes.items[opener].teardown.own;
    if (closing != NO_NODE && emitter->plan->nodes.items[closing].starts_job)
        emitter_add_edge(emitter, closing, EDGE_AFTER);
}

static void add_link_edges(Emitter *emitter, int32_t vertex) {
    const Draft *draft = emitter->draft;
    Node *node = &VEC_LAST(emitter->plan->nodes);
    bool cleans_up =
        node->stage == STAGE_MAIN && draft_scene(draft, vertex)->extras->fixtures_cleanup.count;
    FOR_GROUP (at, draft->links_from, vertex) {
        const Link *link = draft_link_at(draft, at);
        if (link->dropped)
            continue;
        int32_t to = draft->vertices.items[link->to].node;
        emitter_add_edge(emitter, to, link->kind);
        if (cleans_up)
            await_closing(emitter, to);
        if (to == NO_NODE && link->kind == EDGE_NEEDS && !node->skip)
            node->skip = arena_format(draft->arena, "needs '%s', which has not run yet",
                                      draft_scene(draft, link->to)->name);
    }
}

void emitter_add_foreign_edges(Emitter *emitter, RefList needs) {
    for (size_t i = 0; emitter->draft->mode == MODE_DEPENDENCY_BASED && i < needs.count; i++)
        if (needs.items[i].scenario != NO_SCENE)
            emitter_add_edge(emitter, plan_foreign_node(emitter->plan, needs.items[i]), EDGE_NEEDS);
}

/* The dependencies of a scene's closer and check count as the scene's own. */
static void add_foreign_edges(Emitter *emitter, int32_t index) {
    const Scene *scenes = emitter->draft->scenario->scenes;
    const int32_t partners[] = {index, scene_closer(&scenes[index]), scene_check(&scenes[index])};
    for (size_t i = 0; i < COUNT_OF(partners); i++)
        if (partners[i] != NO_SCENE)
            emitter_add_foreign_edges(emitter, scenes[partners[i]].depends_on);
}

int32_t emitter_first_missing(const Emitter *emitter, int32_t vertex) {
    const Draft *draft = emitter->draft;
    FOR_GROUP (at, draft->links_from, vertex) {
        const Link *link = draft_link_at(draft, at);
        const Vertex *need = &draft->vertices.items[link->to];
        if (!link->dropped && need->stage == STAGE_MAIN && need->part != PART_WHEN &&
            need->node == NO_NODE)
            return link->to;
    }
    return NO_VERTEX;
}

int32_t emitter_add_scene(Emitter *emitter, int32_t index, Start start) {
    Vertex *vertex = &emitter->draft->vertices.items[index];
    int32_t added = emitter_add_node(emitter, NODE_SCENE, vertex->stage, start);
    Node *node = &emitter->plan->nodes.items[added];
    node->role = (uint8_t)role_of(vertex);
    node->why = vertex->why;
    node->scene = vertex->scene;
    node->cause = vertex->cause;
    node->skip = draft_skip(emitter->draft, vertex->scene);
    node->on_success = emitter->draft->mode == MODE_DEPENDENCY_BASED &&
                       order_needs_success(draft_scene(emitter->draft, index));
    if (vertex->shared || vertex->is_instance)
        node->setting = sharing_setting(emitter->draft, draft_scene(emitter->draft, index));
    node->is_fixture = vertex->undone || draft_floats(emitter->draft, index);
    if (emitter->plan->suite->count > 1)
        add_foreign_edges(emitter, vertex->scene);
    add_link_edges(emitter, index);
    /* Under -j too, the instance is opened by the first of its nodes that can run. */
    if (vertex->is_instance) {
        SharedScene *shared = sharing_find(emitter->draft, index);
        emitter_add_edge(emitter, shared->latest, EDGE_AFTER);
        shared->latest = added;
    }
    /* A late dependency runs once, so the scenes that may ask for one take turns. */
    if (vertex->has_late) {
        emitter_add_edge(emitter, emitter->last_late, EDGE_AFTER);
        emitter->last_late = added;
    }
    emitter->plan->test_count += role_is_test(node->role);
    int32_t *tests = emitter->plan->settings.items[node->scenario].tests;
    if (tests && node->role == ROLE_TEST)
        tests[node->scene] = added;
    vertex->node = added;
    return added;
}

void emitter_add_closing(Emitter *emitter, Closing closing, Stage stage, Start start) {
    const Draft *draft = emitter->draft;
    int32_t added = emitter_add_node(emitter, NODE_CLOSE, stage, start);
    Node *opener = &emitter->plan->nodes.items[closing.opener];
    VEC_LAST(emitter->plan->nodes).scene = opener->scene;
    VEC_LAST(emitter->plan->nodes).setting = opener->setting;
    VEC_LAST(emitter->plan->nodes).opener = closing.opener;
    int32_t closer = scene_closer(draft_scene(draft, closing.vertex));
    VEC_LAST(emitter->plan->nodes).is_listed =
        lifetime_ends_by_planned_closer(draft, closing.vertex) ||
        (stage > STAGE_MAIN && closer != NO_SCENE && opener->setting == opener->scenario &&
         draft_find(draft, closer, part_listed_in(stage)) != NO_VERTEX);
    opener->teardown.own = closing.what & CLOSES_OWN ? added : opener->teardown.own;
    opener->teardown.members = closing.what & CLOSES_MEMBERS ? added : opener->teardown.members;
    opener->teardown.late = closing.what & CLOSES_LATE ? added : opener->teardown.late;
    /* What the closer needs and could not precede the opener has run by now. */
    FOR_GROUP (at, draft->links_from, closing.vertex) {
        const Link *link = draft_link_at(draft, at);
        if (link->dropped && link->kind == EDGE_NEEDS)
            emitter_add_edge(emitter, draft->vertices.items[link->to].node, EDGE_SEES);
    }
    /* A job in main overlaps others, so it waits for all that have begun since its opener. */
    for (size_t i = emitter->jobs.count; start == START_JOB && i-- > 0;) {
        if (emitter->jobs.items[i] != added)
            emitter_add_edge(emitter, emitter->jobs.items[i], EDGE_AFTER);
        if (emitter->jobs.items[i] <= closing.opener)
            break;
    }
}

void emitter_add_closings(Emitter *emitter, Teardown *closings, Stage stage, Start start) {
    while (closings->items.count)
        emitter_add_closing(emitter, VEC_POP(closings->items), stage, start);
}
