/* Works out how long the services and folders of a scene in main must stay. */
#include "plan/draft.h"

static void extend_needs(const Draft *draft, int32_t user, int32_t until, int32_t *last_users) {
    FOR_GROUP (at, draft->links_from, user) {
        const Link *link = draft_link_at(draft, at);
        bool uses = link->kind == EDGE_SERVES || edge_hands_on((Edge){.kind = link->kind});
        if (uses && last_users[link->to] < until)
            last_users[link->to] = until;
    }
}

/* Whether something of it is closed in after_all, and may then still use what it depends on. */
static bool stays_until_after_all(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    /* Passthrough has no dependencies to go by: any later scene may use a service. */
    return draft->mode == MODE_PASSTHROUGH || draft_closes_in_after_all(draft, index) ||
           (vertex->part == PART_SETUP && !draft_floats(draft, index) &&
            scene_leaves_resources(scene));
}

int32_t *draft_find_last_users(const Draft *draft) {
    int32_t *last_users = indices_new(draft->vertices.count);
    for (Stage stage = STAGE_AFTER_EACH; stage < STAGE_COUNT; stage++)
        for (size_t i = 0; i < draft->order[stage].count; i++)
            extend_needs(draft, draft->order[stage].items[i], UNTIL_AFTER_ALL, last_users);
    for (int32_t position = (int32_t)draft->order[STAGE_MAIN].count; position-- > 0;) {
        int32_t index = draft->order[STAGE_MAIN].items[position];
        const Vertex *vertex = &draft->vertices.items[index];
        if (stays_until_after_all(draft, index))
            last_users[index] = UNTIL_AFTER_ALL;
        else if (last_users[index] < position)
            last_users[index] = position;
        extend_needs(draft, index, last_users[index], last_users);
        if (vertex->part != PART_TEST)
            continue;
        FOR_GROUP (at, draft->whens, vertex->scene) {
            extend_needs(draft, draft_find(draft, draft->whens.items[at], PART_WHEN), position,
                         last_users);
        }
    }
    return last_users;
}
