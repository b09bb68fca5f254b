#include "plan/teardown/lifetime.h"

static void extend_needs(const Draft *draft, int32_t user, int32_t until, int32_t *last_users) {
    FOR_GROUP (at, draft->links_from, user) {
        const Link *link = draft_link_at(draft, at);
        if (link_uses(link) && last_users[link->to] < until)
            last_users[link->to] = until;
    }
}

/* Whether part of the vertex is closed in after_all, and may use the vertex's dependencies then. */
static bool stays_until_after_all(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    /* Passthrough has no dependencies to go by: any later scene may use a service. */
    return draft->mode == MODE_PASSTHROUGH || draft_closes_in_after_all(draft, index) ||
           (vertex->part == PART_SETUP && !draft_floats(draft, index) &&
            scene_leaves_resources(scene));
}

/* A `when` scene runs with its target, or after the last vertex that it waits for, whichever is
 * later. */
static int32_t position_of_when(const Draft *draft, int32_t when, int32_t position) {
    FOR_GROUP (at, draft->links_from, when) {
        const Link *link = draft_link_at(draft, at);
        const Vertex *awaited = &draft->vertices.items[link->to];
        if (!link->dropped && awaited->stage == STAGE_MAIN && awaited->part != PART_WHEN &&
            awaited->position > position)
            position = awaited->position;
    }
    return position;
}

static void extend_for_whens(const Draft *draft, int32_t test, int32_t *last_users) {
    const Vertex *vertex = &draft->vertices.items[test];
    if (vertex->part != PART_TEST)
        return;
    FOR_GROUP (at, draft->whens, vertex->scene) {
        int32_t when = draft_find(draft, draft->whens.items[at], PART_WHEN);
        int32_t until = position_of_when(draft, when, vertex->position);
        extend_needs(draft, when, until, last_users);
        if (last_users[test] < until)
            last_users[test] = until;
    }
}

int32_t *draft_find_last_users(const Draft *draft) {
    int32_t *last_users = indices_new(draft->vertices.count);
    for (Stage stage = STAGE_AFTER_EACH; stage < STAGE_COUNT; stage++)
        for (size_t i = 0; i < draft->order[stage].count; i++)
            extend_needs(draft, draft->order[stage].items[i], UNTIL_AFTER_ALL, last_users);
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++)
        extend_for_whens(draft, draft->order[STAGE_MAIN].items[i], last_users);
    for (int32_t position = (int32_t)draft->order[STAGE_MAIN].count; position-- > 0;) {
        int32_t index = draft->order[STAGE_MAIN].items[position];
        if (stays_until_after_all(draft, index))
            last_users[index] = UNTIL_AFTER_ALL;
        else if (last_users[index] < position)
            last_users[index] = position;
        extend_needs(draft, index, last_users[index], last_users);
    }
    return last_users;
}
