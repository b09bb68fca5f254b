#include "plan/emit/emit.h"

#include "plan/emit/emitter.h"
#include "plan/emit/teardown.h"
#include "plan/graph/constraints.h"
#include "plan/graph/sharing.h"
#include "plan/order/lifetime.h"

/* A listed scene has an EDGE_BUILT_ON to at most this many of a list of earlier ones. Those have
 * edges to the rest, so the edges of a long list do not grow with its square. */
enum { MOST_BUILT_ON = 32 };

typedef struct Waiting {
    int32_t vertex; /* a `when` scene */
    int32_t test;   /* its target's node */
} Waiting;

typedef struct Layout {
    Emitter emitter;
    Draft *draft;
    int32_t gate; /* the last listed before_all node: main has an EDGE_GATE to this node */
    IndexVec own_state, shared_state; /* the listed before_all nodes that open or may be kept */
    Teardown in_unit, in_after_all;
    Teardown *in_main;    /* by the position after which they close; NULL while there is none */
    VEC(Waiting) waiting; /* `when` scenes that need a later test */
} Layout;

static Node *node_at(const Layout *layout, int32_t node) {
    return &layout->emitter.plan->nodes.items[node];
}

static void leave_open(const Layout *layout, int32_t node, const Scene *scene) {
    const Value *closer = scene->extras->closed_by.items[0].name;
    node_at(layout, node)->leaves_open = true;
    if (layout->draft->planner->selection->is_for_shell &&
        node_at(layout, node)->why == WHY_SELECTED)
        return;
    diagnose(layout->draft->diagnostics, SEVERITY_WARNING, place_of(scene->library->source, closer),
             "closed_by is not valid on a test: '%s' is left open until `insdog cleanup` runs '%s'",
             scene->name, closer->text);
}

/* Whether later scenes of a passthrough scenario may use the vertex's variables or services. */
static bool may_be_used(const Draft *draft, int32_t vertex) {
    const Scene *scene = draft_scene(draft, vertex);
    return scene_may_export(scene) || scene_leaves_resources(scene);
}

static bool unit_may_be_used(const Draft *draft, int32_t test) {
    for (Stage stage = STAGE_BEFORE_EACH; stage <= STAGE_AFTER_EACH; stage++)
        for (size_t i = 0; stage != STAGE_MAIN && i < draft->order[stage].count; i++)
            if (scene_may_export(draft_scene(draft, draft->order[stage].items[i])))
                return true;
    return may_be_used(draft, test);
}

/* A scene that is first or last overlaps no other. Nor does one that others may use without a
 * dependency to say so. */
static Start start_of(const Draft *draft, int32_t vertex) {
    bool is_alone = draft->mode == MODE_PASSTHROUGH
                        ? unit_may_be_used(draft, vertex)
                        : order_rank(draft_scene(draft, vertex)) != RANK_ANY;
    return is_alone ? START_BARRIER : START_JOB;
}

static Teardown *teardown_at(Layout *layout, const Vertex *vertex, Lifetime lifetime) {
    const Draft *draft = layout->draft;
    bool in_unit = layout->emitter.unit_test != NO_NODE;
    if (lifetime > draft->end)
        return late_teardown(draft->planner, lifetime);
    if (lifetime == draft->end || (lifetime == UNTIL_UNIT && !in_unit))
        return &layout->in_after_all;
    /* `when` scenes that have waited run after the unit, and may use what the scene opened. */
    if (lifetime == UNTIL_UNIT ||
        (in_unit && lifetime == vertex->position && !layout->waiting.count))
        return &layout->in_unit;
    if (!layout->in_main)
        layout->in_main = xcalloc(draft->order[STAGE_MAIN].count, sizeof(Teardown));
    return &layout->in_main[lifetime];
}

static int32_t emit_scene(Layout *layout, int32_t index, Start start) {
    Draft *draft = layout->draft;
    int32_t node = emitter_add_scene(&layout->emitter, index, start);
    const Vertex *vertex = &draft->vertices.items[index];
    if (vertex->stage == STAGE_MAIN)
        emitter_add_edge(&layout->emitter, layout->gate, EDGE_GATE);
    int claimed = closings_claim(draft, index);
    for (int what = CLOSES_OWN; what <= claimed; what *= 2) {
        if (!(claimed & what))
            continue;
        Lifetime lifetime = lifetime_of(draft, index, what);
        if (lifetime == LEFT_OPEN)
            leave_open(layout, node, draft_scene(draft, index));
        else
            teardown_add(teardown_at(layout, vertex, lifetime),
                         (Closing){draft, index, node, what});
    }
    return node;
}

static bool is_listed_state(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    return vertex->listed && vertex->stage == STAGE_BEFORE_ALL &&
           draft->mode == MODE_DEPENDENCY_BASED && !draft_skip(draft, vertex->scene) &&
           (draft_opens(draft, index) || draft_scene(draft, index)->extras->reuse);
}

static void build_on(Layout *layout, const IndexVec *earlier) {
    for (size_t i = earlier->count > MOST_BUILT_ON ? earlier->count - MOST_BUILT_ON : 0;
         i < earlier->count; i++)
        emitter_add_edge(&layout->emitter, earlier->items[i], EDGE_BUILT_ON);
}

/* Emits a before_* scene. Listed state is built on the listed state before it, but shared state
 * never on a scenario's own. */
static int32_t emit_hook(Layout *layout, int32_t index, Start start) {
    int32_t node = emit_scene(layout, index, start);
    if (!is_listed_state(layout->draft, index))
        return node;
    build_on(layout, &layout->shared_state);
    if (!layout->draft->vertices.items[index].shared)
        build_on(layout, &layout->own_state);
    return node;
}

/* Runs shared set-up unless an earlier scenario has, and borrows it.  */
static int32_t emit_shared(Layout *layout, int32_t index, Start start, int32_t gate) {
    Vertex *vertex = &layout->draft->vertices.items[index];
    SharedScene *shared = sharing_find(layout->draft, index);
    vertex->node = shared->set_up;
    if (vertex->node == NO_NODE) {
        shared->set_up = emit_hook(layout, index, start);
        emitter_add_edge(&layout->emitter, vertex->listed ? gate : NO_NODE, EDGE_GATE);
        start = START_IN_JOB;
    } else {
        node_at(layout, vertex->node)->is_borrowed = true;
    }
    int32_t added = emitter_add_node(&layout->emitter, NODE_BORROW, STAGE_BEFORE_ALL, start);
    Node *borrow = node_at(layout, added);
    borrow->role = vertex->listed ? ROLE_HOOK : ROLE_SETUP;
    borrow->why = vertex->why;
    borrow->scene = vertex->scene;
    borrow->cause = vertex->cause;
    borrow->opener = vertex->node;
    emitter_add_edge(&layout->emitter, vertex->node, EDGE_AFTER);
    return added;
}

/* Emits a before_* scene. A listed scene is gated by the previous listed scene, and becomes the new
 * `gate`. */
static void emit_gated(Layout *layout, int32_t vertex, Start start, int32_t *gate) {
    int32_t node = layout->draft->vertices.items[vertex].shared
                       ? emit_shared(layout, vertex, start, *gate)
                       : emit_hook(layout, vertex, start);
    if (!layout->draft->vertices.items[vertex].listed || node_at(layout, node)->skip)
        return;
    emitter_add_edge(&layout->emitter, *gate, EDGE_GATE);
    *gate = node;
}

/* Set-up between a test and its `when` scene runs within the unit. False if a test is missing. */
static bool emit_needs_within_unit(Layout *layout, int32_t when) {
    IndexVec path = {0};
    VEC_PUSH(path, when);
    bool complete = false;
    while (!complete) {
        int32_t missing = emitter_first_missing(&layout->emitter, VEC_LAST(path));
        if (missing != NO_VERTEX && layout->draft->vertices.items[missing].part == PART_TEST)
            break;
        if (missing != NO_VERTEX)
            VEC_PUSH(path, missing);
        else if (path.count > 1)
            emit_scene(layout, VEC_POP(path), START_IN_JOB);
        else
            complete = true;
    }
    VEC_FREE(path);
    return complete;
}

static void emit_when(Layout *layout, Waiting when, Start start) {
    int32_t node = emit_scene(layout, when.vertex, start);
    emitter_add_edge(&layout->emitter, when.test, EDGE_NEEDS);
    node_at(layout, node)->cause = node_at(layout, when.test)->scene;
}

static void emit_whens(Layout *layout, int32_t test) {
    const Draft *draft = layout->draft;
    FOR_GROUP (at, draft->whens, node_at(layout, test)->scene) {
        Waiting when = {draft_find(draft, draft->whens.items[at], PART_WHEN), test};
        if (node_at(layout, test)->skip || emit_needs_within_unit(layout, when.vertex)) {
            emit_when(layout, when, START_IN_JOB);
            continue;
        }
        VEC_PUSH(layout->waiting, when);
        lifetime_warn_of_hooks(draft, when.vertex);
        diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, when.vertex)->place,
                 "'%s' needs a test that follows its target, so it runs after that test and "
                 "outside the target's each-hooks",
                 draft_scene(draft, when.vertex)->name);
    }
}

static void emit_whens_that_waited(Layout *layout) {
    size_t kept = 0;
    for (size_t i = 0; i < layout->waiting.count; i++) {
        Waiting when = layout->waiting.items[i];
        if (emitter_first_missing(&layout->emitter, when.vertex) == NO_VERTEX)
            emit_when(layout, when, START_JOB);
        else
            layout->waiting.items[kept++] = when;
    }
    layout->waiting.count = kept;
}

static void emit_unit(Layout *layout, int32_t vertex) {
    const Draft *draft = layout->draft;
    Emitter *emitter = &layout->emitter;
    bool has_hooks = !draft_skip(draft, draft->vertices.items[vertex].scene);
    size_t before = has_hooks ? draft->order[STAGE_BEFORE_EACH].count : 0;
    size_t after = has_hooks ? draft->order[STAGE_AFTER_EACH].count : 0;
    emitter->unit_test = (int32_t)(emitter->plan->nodes.count + before);
    int32_t gate = NO_NODE;
    Start start = start_of(draft, vertex);
    for (size_t i = 0; i < before; i++)
        emit_gated(layout, draft->order[STAGE_BEFORE_EACH].items[i], i ? START_IN_JOB : start,
                   &gate);
    int32_t test = emit_scene(layout, vertex, before ? START_IN_JOB : start);
    emitter_add_edge(emitter, gate, EDGE_GATE);
    emit_whens(layout, test);
    for (size_t i = 0; i < after; i++)
        if (!sharing_runs_as_closer(draft, draft->order[STAGE_AFTER_EACH].items[i]))
            emit_scene(layout, draft->order[STAGE_AFTER_EACH].items[i], START_IN_JOB);
    emitter_add_closings(emitter, &layout->in_unit, STAGE_AFTER_EACH, START_IN_JOB);
    emitter->unit_test = NO_NODE;
}

static void emit_main(Layout *layout) {
    Draft *draft = layout->draft;
    const IndexVec *order = &draft->order[STAGE_MAIN];
    for (size_t i = 0; i < order->count; i++)
        draft->vertices.items[order->items[i]].node = NO_NODE; /* of the round before */
    for (size_t i = 0; i < order->count; i++) {
        const Vertex *vertex = &draft->vertices.items[order->items[i]];
        if (vertex->part == PART_TEST)
            emit_unit(layout, order->items[i]);
        else if (vertex->node == NO_NODE)
            emit_scene(layout, order->items[i], start_of(draft, order->items[i]));
        emit_whens_that_waited(layout);
        if (layout->in_main) {
            emitter_add_closings(&layout->emitter, &layout->in_main[i], STAGE_MAIN, START_JOB);
            VEC_FREE(layout->in_main[i].items);
        }
    }
}

static void emit_before_all(Layout *layout) {
    const Draft *draft = layout->draft;
    for (size_t i = 0; i < draft->order[STAGE_BEFORE_ALL].count; i++) {
        int32_t vertex = draft->order[STAGE_BEFORE_ALL].items[i];
        emit_gated(layout, vertex,
                   draft->vertices.items[vertex].listed ? START_BARRIER : start_of(draft, vertex),
                   &layout->gate);
        const Vertex *emitted = &draft->vertices.items[vertex];
        IndexVec *state = emitted->shared ? &layout->shared_state : &layout->own_state;
        if (is_listed_state(draft, vertex))
            VEC_PUSH(*state, emitted->node);
    }
}

/* A clean-up goes among the closers, unless a listed scene waits for it. */
static void emit_after_all(Layout *layout) {
    Draft *draft = layout->draft;
    const IndexVec *order = &draft->order[STAGE_AFTER_ALL];
    size_t listed_end = order->count;
    while (listed_end && !draft->vertices.items[order->items[listed_end - 1]].listed)
        listed_end--;
    for (size_t i = 0; i < order->count; i++) {
        const Vertex *vertex = &draft->vertices.items[order->items[i]];
        if (i < listed_end && !vertex->shared)
            emit_scene(layout, order->items[i], START_BARRIER);
        else if (draft_scene(draft, order->items[i])->extras->fixtures_cleanup.count)
            teardown_add(teardown_at(layout, vertex, vertex->shared ? UNTIL_RUN : draft->end),
                         (Closing){draft, order->items[i], NO_NODE, 0});
    }
    emitter_add_teardown(&layout->emitter, &layout->in_after_all, draft->end);
}

void draft_emit(Draft *draft) {
    Plan *plan = draft->planner->plan;
    int32_t rounds = draft->planner->selection->repeat ? draft->planner->selection->repeat : 1;
    Layout layout = {.emitter = emitter_make(draft, (int32_t)plan->nodes.count - 1),
                     .draft = draft,
                     .gate = NO_NODE};
    emit_before_all(&layout);
    for (; layout.emitter.round < rounds; layout.emitter.round++) {
        emitter_add_node(&layout.emitter, NODE_JOIN, STAGE_MAIN, START_BARRIER);
        emit_main(&layout);
    }
    layout.emitter.round = 0;
    emit_after_all(&layout);
    int32_t end = emitter_add_node(&layout.emitter, NODE_END, STAGE_AFTER_ALL, START_BARRIER);
    plan->settings.items[draft->index].end = end;
    plan->settings.items[draft->index].is_used = !draft->skip.reason;
    VEC_FREE(layout.emitter.jobs);
    VEC_FREE(layout.in_unit.items);
    VEC_FREE(layout.own_state);
    VEC_FREE(layout.shared_state);
    VEC_FREE(layout.waiting);
    free(layout.in_main);
}
