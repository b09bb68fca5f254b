#include "plan/graph/constraints.h"

#include "plan/graph/build_graph.h"
#include "plan/order/contradictions.h"

Rank order_rank(const Scene *scene) {
    const Order *order = scene->extras->order;
    if (!order || order->first == (order->last || order->last_on_success))
        return RANK_ANY;
    return order->first ? RANK_FIRST : RANK_LAST;
}

bool order_needs_success(const Scene *scene) {
    return order_rank(scene) == RANK_LAST && scene->extras->order->last_on_success;
}

static void link(Draft *draft, int32_t later, int32_t earlier, EdgeKind kind) {
    draft_link(draft, later, earlier, kind, STRENGTH_ORDER);
    VEC_LAST(draft->links).constraint = (int32_t)draft->constraints.count - 1;
}

/* A `when` scene has no place of its own, so a link to one also leads to its targets. */
static void link_to_unit(Draft *draft, int32_t later, int32_t earlier, EdgeKind kind) {
    link(draft, later, earlier, kind);
    if (draft->vertices.items[earlier].part != PART_WHEN)
        return;
    IndexVec targets = {0};
    draft_add_carriers(draft, earlier, &targets);
    for (size_t i = 0; i < targets.count; i++)
        link(draft, later, targets.items[i], EDGE_AFTER);
    VEC_FREE(targets);
}

/* Unlike a dependency, a condition does not make a scene of a later stage run earlier too. */
static int32_t find_named(Draft *draft, int32_t vertex, int32_t scene) {
    int32_t server = graph_find_server(draft, vertex, scene);
    if (server != NO_VERTEX || draft->first_vertex[scene] != NO_VERTEX)
        return server != NO_VERTEX ? server : draft->first_vertex[scene];
    if (draft->scenario->scenes[scene].extras->fixtures_cleanup.count)
        return graph_find_cleanup(draft, scene, draft->vertices.items[vertex].scene);
    return graph_pull(draft, vertex, scene, WHY_CONDITION);
}

void order_link_conditions(Draft *draft, int32_t vertex) {
    const Scene *scene = draft_scene(draft, vertex);
    if (!scene->extras->order)
        return;
    Order order = order_without_contradictions(draft, scene);
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; kind < ORDER_KIND_COUNT; kind++) {
        for (size_t i = 0; i < order.named[kind].count; i++) {
            Ref ref = order.named[kind].items[i];
            VEC_PUSH(draft->constraints, (Constraint){scene, kind, ref.name});
            link_to_unit(draft, vertex, find_named(draft, vertex, ref.scene),
                         edge_of_condition(kind));
        }
    }
}

/* Of scenes that run in several stages, it is enough that one run can follow another. */
static void link_scenes(Draft *draft, int32_t later, int32_t earlier) {
    const Vertex *vertices = draft->vertices.items;
    bool can_hold = false;
    for (int32_t from = draft->first_vertex[later]; from != NO_VERTEX;
         from = vertices[from].sibling) {
        for (int32_t to = draft->first_vertex[earlier]; to != NO_VERTEX;
             to = vertices[to].sibling) {
            can_hold |= vertices[to].stage <= vertices[from].stage;
            if (vertices[to].stage == vertices[from].stage)
                link_to_unit(draft, from, to, EDGE_AFTER);
        }
    }
    if (!can_hold)
        link(draft, draft->first_vertex[later], draft->first_vertex[earlier], EDGE_AFTER);
}

static void link_list(Draft *draft, int32_t index, OrderKind kind) {
    const Scene *scene = &draft->scenario->scenes[index];
    RefList named = scene->extras->order->named[kind];
    for (size_t i = 0; i < named.count; i++) {
        int32_t other = named.items[i].scene;
        if (draft->first_vertex[other] == NO_VERTEX)
            continue;
        VEC_PUSH(draft->constraints, (Constraint){scene, kind, named.items[i].name});
        link_scenes(draft, kind == ORDER_AFTER ? index : other,
                    kind == ORDER_AFTER ? other : index);
    }
}

/* A scene's own `after` list comes before what the others' `before` adds to it. */
void order_link_neighbours(Draft *draft) {
    static const OrderKind kinds[] = {ORDER_AFTER, ORDER_BEFORE};
    for (size_t kind = 0; draft->mode == MODE_DEPENDENCY_BASED && kind < COUNT_OF(kinds); kind++)
        for (int32_t i = 0; (size_t)i < draft->scenario->scene_count; i++)
            if (draft->scenario->scenes[i].extras->order && draft->first_vertex[i] != NO_VERTEX)
                link_list(draft, i, kinds[kind]);
}

void order_report_dropped(const Draft *draft) {
    for (size_t i = 0; i < draft->links.count; i++) {
        const Link *dropped = &draft->links.items[i];
        if (dropped->strength != STRENGTH_ORDER || !dropped->dropped)
            continue;
        const Constraint *constraint = &draft->constraints.items[dropped->constraint];
        const char *later = draft_scene(draft, dropped->from)->name;
        const char *earlier = draft_scene(draft, dropped->to)->name;
        Buffer cause = {0};
        if (dropped->dropped == DROPPED_ON_LOOP)
            buffer_format(&cause, "it lies on a loop, where '%s' in turn waits for '%s'", earlier,
                          later);
        else
            buffer_format(&cause, "'%s' runs in %s, and '%s' in %s", later,
                          stage_name(draft->vertices.items[dropped->from].stage), earlier,
                          stage_name(draft->vertices.items[dropped->to].stage));
        diagnose(draft->diagnostics, SEVERITY_WARNING,
                 place_of(constraint->scene->library->source, constraint->name),
                 "'%s' %s '%s' is ignored: %s", constraint->scene->name,
                 order_kind_name(constraint->kind), constraint->name->text, cause.data);
        buffer_free(&cause);
    }
}
