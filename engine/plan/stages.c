/* Decides the stage of set-up that was pulled in, and ties each test to what its unit needs. */
#include "plan/draft.h"

/* Set-up that waits for a test, directly or not, runs in main. */
static void move_set_up_behind_tests(Draft *draft) {
    Groups links_to = GROUP_BY(draft->links, to, draft->vertices.count);
    IndexVec pending = {0};
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++)
        VEC_PUSH(pending, draft->order[STAGE_MAIN].items[i]);
    while (pending.count) {
        int32_t vertex = VEC_POP(pending);
        FOR_GROUP (at, links_to, vertex) {
            const Link *link = &draft->links.items[links_to.items[at]];
            Vertex *waiter = &draft->vertices.items[link->from];
            if (!link->dropped && waiter->stage == STAGE_BEFORE_ALL && !waiter->early) {
                waiter->stage = STAGE_MAIN;
                VEC_PUSH(pending, link->from);
            }
        }
    }
    VEC_FREE(pending);
    groups_free(&links_to);
}

static void drop_links_against_stages(Draft *draft) {
    const Vertex *vertices = draft->vertices.items;
    for (size_t i = 0; i < draft->links.count; i++) {
        Link *link = &draft->links.items[i];
        link->dropped |= vertices[link->to].stage > vertices[link->from].stage;
    }
}

/* Makes `test` wait for whatever in main `companion`, a part of its unit, waits for. */
static void share_links(Draft *draft, int32_t test, int32_t companion) {
    FOR_GROUP (at, draft->links_from, companion) {
        Link link = *draft_link_at(draft, at);
        if (!link.dropped && link.to != test && draft->vertices.items[link.to].stage == STAGE_MAIN)
            draft_link(draft, test, link.to, EDGE_AFTER, STRENGTH_UNIT);
    }
}

static void link_units(Draft *draft) {
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++) {
        int32_t test = draft->order[STAGE_MAIN].items[i];
        FOR_GROUP (at, draft->whens, draft->vertices.items[test].scene) {
            share_links(draft, test, draft_find(draft, draft->whens.items[at], PART_WHEN));
        }
        for (size_t hook = 0; hook < draft->order[STAGE_AFTER_EACH].count; hook++)
            share_links(draft, test, draft->order[STAGE_AFTER_EACH].items[hook]);
    }
}

void draft_assign_stages(Draft *draft) {
    draft_break_loops(draft, STRENGTH_IMPLIED);
    move_set_up_behind_tests(draft);
    drop_links_against_stages(draft);
    link_units(draft);
    draft_break_loops(draft, STRENGTH_UNIT);
}
