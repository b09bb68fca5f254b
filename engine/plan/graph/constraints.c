#include "plan/graph/constraints.h"

#include "plan/graph/servers.h"

Rank order_rank(const Scene *scene) {
    const Order *order = scene->extras->order;
    if (!order || order->first == (order->last || order->last_on_success))
        return RANK_ANY;
    return order->first ? RANK_FIRST : RANK_LAST;
}

bool order_needs_success(const Scene *scene) {
    return order_rank(scene) == RANK_LAST && scene->extras->order->last_on_success;
}

typedef struct Conditions {
    Draft *draft;
    const Scene *scene;
    const Order *order;
    uint8_t *named_in; /* by scene: a bit for each kind that names it */
} Conditions;

static const OrderKind opposites[][2] = {
    {ORDER_AFTER_ALL_SUCCESS, ORDER_AFTER_ALL_FAILURE},
    {ORDER_AFTER_ALL_SUCCESS, ORDER_AFTER_ANY_FAILURE},
    {ORDER_AFTER_ANY_SUCCESS, ORDER_AFTER_ALL_FAILURE},
    {ORDER_AFTER_ANY_SUCCESS, ORDER_AFTER_ANY_FAILURE},
};

static bool is_any(OrderKind kind) {
    return kind == ORDER_AFTER_ANY_SUCCESS || kind == ORDER_AFTER_ANY_FAILURE;
}

static void mark(const Conditions *conditions, bool is_on) {
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; kind < ORDER_KIND_COUNT; kind++) {
        for (size_t i = 0; i < conditions->order->named[kind].count; i++) {
            uint8_t *bits = &conditions->named_in[conditions->order->named[kind].items[i].scene];
            *bits = is_on ? (uint8_t)(*bits | 1U << kind) : 0;
        }
    }
}

/* An "any" is met by one name that its opposite leaves free; two of them, by two names. */
static bool has_way_out(const Conditions *conditions, OrderKind kind, OrderKind opposite) {
    RefList named = conditions->order->named[kind];
    for (size_t i = 0; is_any(kind) && i < named.count; i++)
        if (!(conditions->named_in[named.items[i].scene] & 1U << opposite) ||
            (is_any(opposite) && named.items[i].scene != named.items[0].scene))
            return true;
    return false;
}

static void leave_out_common(const Conditions *conditions, OrderKind kind, OrderKind opposite,
                             RefList *list) {
    Ref *kept = ARENA_ARRAY(conditions->draft->arena, Ref, list->count);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        Ref ref = list->items[i];
        if (conditions->named_in[ref.scene] & 1U << opposite)
            diagnose(conditions->draft->diagnostics, SEVERITY_WARNING,
                     place_of(conditions->scene->library->source, ref.name),
                     "'%s' %s '%s' is ignored: it contradicts %s", conditions->scene->name,
                     order_kind_name(kind), ref.name->text, order_kind_name(opposite));
        else
            kept[count++] = ref;
    }
    *list = (RefList){kept, count};
}

/* The scene's `order` less the conditions that no run could meet together, such as
 * `{after_all_success: build, after_any_failure: build}`. Each of those gets a warning. */
static Order order_without_contradictions(Draft *draft, const Scene *scene) {
    if (!draft->order_marks)
        draft->order_marks = xcalloc(draft->scenario->scene_count, 1);
    Conditions conditions = {draft, scene, scene->extras->order, draft->order_marks};
    Order order = *conditions.order;
    if (order.first && order_rank(scene) == RANK_ANY)
        diagnose(draft->diagnostics, SEVERITY_WARNING, order.place,
                 "'%s' cannot be both first and last: before_all and %s are ignored", scene->name,
                 order.last ? "after_all" : "after_all_success");
    mark(&conditions, true);
    for (size_t i = 0; i < COUNT_OF(opposites); i++) {
        OrderKind passing = opposites[i][0];
        OrderKind failing = opposites[i][1];
        if (!conditions.order->named[passing].count || !conditions.order->named[failing].count ||
            has_way_out(&conditions, passing, failing) ||
            has_way_out(&conditions, failing, passing))
            continue;
        leave_out_common(&conditions, passing, failing, &order.named[passing]);
        leave_out_common(&conditions, failing, passing, &order.named[failing]);
    }
    mark(&conditions, false);
    return order;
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
