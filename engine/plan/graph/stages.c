#include "plan/graph/stages.h"

#include "plan/graph/constraints.h"
#include "plan/graph/fixtures.h"
#include "plan/graph/loops.h"
#include "scenario/model/identity.h"

typedef struct Stager {
    Draft *draft;
    Vertex *vertices;
    Groups links_to;
    IndexVec pending;
    bool *may_go_back;   /* by vertex: a fixture's set-up that has been moved into main */
    bool *outlasts_main; /* by vertex: it is in use, or open, after main */
    IndexVec lasting;    /* those of them whose needs have yet to be marked */
} Stager;

static const Link *link_to_at(const Stager *stager, uint32_t at) {
    return &stager->draft->links.items[stager->links_to.items[at]];
}

static void move(Stager *stager, int32_t vertex, Stage stage) {
    stager->vertices[vertex].stage = (uint8_t)stage;
    VEC_PUSH(stager->pending, vertex);
}

/* Set-up that waits for a test, directly or not, runs in main. */
static void move_set_up_behind_tests(Stager *stager) {
    for (size_t i = 0; i < stager->draft->vertices.count; i++)
        if (stager->vertices[i].stage == STAGE_MAIN)
            VEC_PUSH(stager->pending, (int32_t)i);
    while (stager->pending.count) {
        int32_t vertex = VEC_POP(stager->pending);
        FOR_GROUP (at, stager->links_to, vertex) {
            const Link *link = link_to_at(stager, at);
            const Vertex *waiter = &stager->vertices[link->from];
            if (!link->dropped && waiter->stage == STAGE_BEFORE_ALL && !waiter->early)
                move(stager, link->from, STAGE_MAIN);
        }
    }
}

static void outlast_main(Stager *stager, int32_t vertex) {
    if (!stager->outlasts_main[vertex])
        VEC_PUSH(stager->lasting, vertex);
    stager->outlasts_main[vertex] = true;
}

/* What the vertex uses lasts as long as the vertex does, and so do a `when` scene's targets. */
static void pass_on_lifetime(Stager *stager, int32_t vertex) {
    const Draft *draft = stager->draft;
    FOR_GROUP (at, draft->links_from, vertex) {
        if (link_uses(draft_link_at(draft, at)))
            outlast_main(stager, draft_link_at(draft, at)->to);
    }
    IndexVec carriers = {0};
    draft_add_carriers(draft, vertex, &carriers);
    for (size_t i = 0; i < carriers.count; i++)
        outlast_main(stager, carriers.items[i]);
    VEC_FREE(carriers);
}

/* The vertex is at work outside main, so the fixtures that it uses or provides must span main. If
 * only its closing is outside, the fixtures that it provides end with their users as ever. */
static void widen_fixtures(Stager *stager, int32_t vertex, bool is_closing) {
    Stage stage = stager->vertices[vertex].stage;
    FOR_GROUP (at, stager->draft->links_from, vertex) {
        const Link *link = draft_link_at(stager->draft, at);
        bool goes_back = link->kind == EDGE_FIXTURE ? is_closing || stage != STAGE_MAIN
                                                    : !is_closing && stage < STAGE_MAIN;
        if (link->dropped || !stager->may_go_back[link->to] || !goes_back)
            continue;
        stager->may_go_back[link->to] = false;
        move(stager, link->to, STAGE_BEFORE_ALL);
    }
    FOR_GROUP (at, stager->links_to, vertex) {
        const Link *link = link_to_at(stager, at);
        const Vertex *cleanup = &stager->vertices[link->from];
        bool must_wait = is_closing ? link->kind == EDGE_CLEANS
                                    : edge_owes_cleanup(link->kind) || stage > STAGE_MAIN;
        if (!link->dropped && must_wait && cleanup->part == PART_CLEANUP &&
            cleanup->stage == STAGE_MAIN && !cleanup->anchored)
            move(stager, link->from, STAGE_AFTER_ALL);
    }
}

/* A clean-up that a test depends on stays in main, and so must the clean-ups that it needs. */
static void anchor_needed_cleanups(Stager *stager) {
    for (size_t i = 0; i < stager->draft->vertices.count; i++)
        if (stager->vertices[i].part == PART_CLEANUP && stager->vertices[i].anchored)
            VEC_PUSH(stager->pending, (int32_t)i);
    while (stager->pending.count) {
        int32_t cleanup = VEC_POP(stager->pending);
        FOR_GROUP (at, stager->draft->links_from, cleanup) {
            const Link *link = draft_link_at(stager->draft, at);
            Vertex *needed = &stager->vertices[link->to];
            if (link->kind != EDGE_NEEDS || needed->part != PART_CLEANUP || needed->anchored)
                continue;
            needed->anchored = true;
            VEC_PUSH(stager->pending, link->to);
        }
    }
}

/* Fixtures live within main unless something outside main needs them. */
static void place_fixtures(Stager *stager) {
    const Draft *draft = stager->draft;
    anchor_needed_cleanups(stager);
    stager->may_go_back = xcalloc(draft->vertices.count, sizeof(bool));
    stager->outlasts_main = xcalloc(draft->vertices.count, sizeof(bool));
    for (int32_t i = 0; (size_t)i < draft->vertices.count; i++) {
        Vertex *vertex = &stager->vertices[i];
        stager->may_go_back[i] = vertex->stage == STAGE_BEFORE_ALL && draft_floats(draft, i);
        if (stager->may_go_back[i])
            vertex->stage = STAGE_MAIN;
        if (draft_outlasts_main(draft, i))
            outlast_main(stager, i);
        bool is_closed_late = vertex->part == PART_SETUP && draft_closes_in_after_all(draft, i);
        if (vertex->stage != STAGE_MAIN || (is_closed_late && !vertex->undone) ||
            scene_is_one_instance(draft_scene(draft, i)))
            VEC_PUSH(stager->pending, i);
    }
    while (stager->pending.count || stager->lasting.count) {
        bool has_moved = stager->pending.count;
        int32_t vertex = has_moved ? VEC_POP(stager->pending) : VEC_POP(stager->lasting);
        if (has_moved)
            widen_fixtures(stager, vertex, false);
        else
            pass_on_lifetime(stager, vertex);
        if (stager->vertices[vertex].stage > STAGE_MAIN)
            outlast_main(stager, vertex);
        else if (!has_moved && draft_opens(draft, vertex))
            widen_fixtures(stager, vertex, true);
    }
    free(stager->outlasts_main);
    VEC_FREE(stager->lasting);
    free(stager->may_go_back);
}

static void move_pulled_scenes(Draft *draft) {
    Stager stager = {.draft = draft,
                     .vertices = draft->vertices.items,
                     .links_to = GROUP_BY(draft->links, to, draft->vertices.count)};
    move_set_up_behind_tests(&stager);
    if (draft->fixtures.names.count)
        place_fixtures(&stager);
    VEC_FREE(stager.pending);
    groups_free(&stager.links_to);
}

static void drop_links_against_stages(Draft *draft) {
    const Vertex *vertices = draft->vertices.items;
    for (size_t i = 0; i < draft->links.count; i++) {
        Link *link = &draft->links.items[i];
        if (!link->dropped && vertices[link->to].stage > vertices[link->from].stage)
            link->dropped = DROPPED_BY_STAGES;
    }
}

/* Makes `test` wait for whatever in main `companion`, a part of its unit, waits for. */
static void share_links(Draft *draft, int32_t test, int32_t companion) {
    FOR_GROUP (at, draft->links_from, companion) {
        Link link = *draft_link_at(draft, at);
        const Vertex *awaited = &draft->vertices.items[link.to];
        if (!link.dropped && link.to != test && awaited->stage == STAGE_MAIN &&
            awaited->part != PART_WHEN)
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
    for (Strength strength = STRENGTH_FIXTURE; strength <= STRENGTH_ORDER; strength++)
        draft_break_loops(draft, strength);
    move_pulled_scenes(draft);
    order_link_neighbours(draft);
    drop_links_against_stages(draft);
    draft_break_loops(draft, STRENGTH_ORDER);
    link_units(draft);
    draft_break_loops(draft, STRENGTH_UNIT);
    draft_break_loops(draft, STRENGTH_NEST);
    fixtures_report_dropped(draft);
    order_report_dropped(draft);
}
