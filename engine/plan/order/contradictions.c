#include "plan/order/contradictions.h"

#include "plan/graph/constraints.h"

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

Order order_without_contradictions(Draft *draft, const Scene *scene) {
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
