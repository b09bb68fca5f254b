#include "plan/teardown/closings.h"

#include "plan/graph/sharing.h"
#include "plan/order/lifetime.h"

int closings_claim(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    if (draft->planner->plan->nodes.items[vertex->node].skip)
        return 0;
    bool opens =
        draft->mode == MODE_PASSTHROUGH ? scene_leaves_resources(scene) : scene_opens(scene);
    int what = (opens ? CLOSES_OWN : 0) | (vertex->members_open ? CLOSES_MEMBERS : 0) |
               (vertex->late_open ? CLOSES_LATE : 0);
    if (!vertex->is_instance)
        return what;
    SharedScene *shared = sharing_find(draft, index);
    /* What --scene leaves up gets no closing, and each of its nodes is marked as left. */
    if (shared->has_closing)
        return lifetime_of(draft, index, CLOSES_OWN) == LEFT_OPEN ? CLOSES_OWN : 0;
    shared->has_closing = true;
    /* The node that comes to run may be of a scenario in which other dependencies are late. */
    return what | (scene->extras->chain_count ? CLOSES_MEMBERS | CLOSES_LATE : 0);
}

Teardown *late_teardown(const Planner *planner, Lifetime lifetime) {
    return &planner->teardowns[lifetime == UNTIL_RUN ? planner->plan->scenarios.count
                                                     : (size_t)(lifetime - UNTIL_SCENARIO)];
}

void teardown_add(Teardown *teardown, Closing closing) {
    if (closing.opener != NO_NODE && teardown->items.count &&
        VEC_LAST(teardown->items).opener == closing.opener)
        VEC_LAST(teardown->items).what |= closing.what;
    else
        VEC_PUSH(teardown->items, closing);
}
