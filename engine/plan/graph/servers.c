#include "plan/graph/servers.h"

int32_t graph_find_server(const Draft *draft, int32_t needer, int32_t scene) {
    /* The parts that can serve each part, the nearest first. PART_SETUP serves all. */
    static const Part servers[][4] = {
        [PART_SETUP] = {PART_TEST, PART_SETUP},
        [PART_BEFORE_EACH] = {PART_BEFORE_EACH, PART_SETUP},
        [PART_TEST] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_WHEN] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_EACH] = {PART_AFTER_EACH, PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_ALL] = {PART_AFTER_ALL, PART_TEST, PART_SETUP},
        [PART_CLEANUP] = {PART_TEST, PART_SETUP},
    };
    const Vertex *vertex = &draft->vertices.items[needer];
    for (const Part *part = servers[vertex->part];; part++) {
        bool too_late = *part == PART_TEST && vertex->early;
        int32_t server = too_late ? NO_VERTEX : draft_find(draft, scene, *part);
        if (server != NO_VERTEX || *part == PART_SETUP)
            return server;
    }
}

typedef struct Search {
    const Draft *draft;
    Groups links_from, uses_by;
    bool *seen; /* by vertex */
    IndexVec found;
} Search;

static void meet(Search *search, int32_t vertex) {
    if (vertex == NO_VERTEX || search->seen[vertex] || search->draft->vertices.items[vertex].early)
        return;
    search->seen[vertex] = true;
    VEC_PUSH(search->found, vertex);
}

/* Fixtures have no links yet, so the vertex's set-ups are found through its uses. */
static void meet_needs(Search *search, int32_t vertex) {
    const Draft *draft = search->draft;
    const Fixtures *fixtures = &draft->fixtures;
    FOR_GROUP (at, search->links_from, vertex) {
        meet(search, draft->links.items[search->links_from.items[at]].to);
    }
    FOR_GROUP (use, search->uses_by, vertex) {
        int32_t fixture = fixtures->uses.items[search->uses_by.items[use]].fixture;
        FOR_GROUP (at, fixtures->setups, fixture) {
            meet(search, graph_find_server(draft, vertex, fixtures->setups.items[at]));
        }
    }
}

/* Whether `server` can run before `needer`. If so and the needer is early, marks the server and
 * all that the server needs as early. */
static bool serves_in_time(Draft *draft, int32_t needer, int32_t server) {
    Vertex *vertices = draft->vertices.items;
    if (!vertices[needer].early || vertices[server].early)
        return true;
    size_t count = draft->vertices.count;
    Search search = {.draft = draft,
                     .links_from = GROUP_BY(draft->links, from, count),
                     .uses_by = GROUP_BY(draft->fixtures.uses, who, count),
                     .seen = xcalloc(count, sizeof(bool))};
    meet(&search, server);
    size_t next = 0;
    while (next < search.found.count && vertices[search.found.items[next]].part == PART_SETUP)
        meet_needs(&search, search.found.items[next++]);
    bool is_in_time = next == search.found.count;
    for (size_t i = 0; is_in_time && i < search.found.count; i++)
        vertices[search.found.items[i]].early = true;
    groups_free(&search.links_from);
    groups_free(&search.uses_by);
    free(search.seen);
    VEC_FREE(search.found);
    return is_in_time;
}

int32_t graph_pull(Draft *draft, int32_t needer, int32_t scene, Why why) {
    int32_t cause = draft->vertices.items[needer].scene;
    /* A skipped scene pulls in only scenes that are skipped too, so that those are reported. */
    if (draft_skip(draft, cause) && !draft_skip(draft, scene))
        return NO_VERTEX;
    int32_t server = graph_find_server(draft, needer, scene);
    if (server != NO_VERTEX && serves_in_time(draft, needer, server))
        return server;
    if (draft->first_vertex[scene] != NO_VERTEX)
        why = WHY_NEEDED_EARLIER;
    server = draft_add_vertex(draft, scene, PART_SETUP, why, cause);
    draft->vertices.items[server].early = draft->vertices.items[needer].early;
    return server;
}

int32_t graph_find_cleanup(Draft *draft, int32_t scene, int32_t cause) {
    /* A scene that sets another fixture up runs once for both. */
    Part own =
        draft->scenario->scenes[scene].extras->fixtures_setup.count ? PART_SETUP : PART_CLEANUP;
    const Part parts[] = {PART_AFTER_ALL, PART_TEST, PART_AFTER_EACH, own};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (draft_find(draft, scene, parts[i]) != NO_VERTEX)
            return draft_find(draft, scene, parts[i]);
    return cause == NO_SCENE ? NO_VERTEX : draft_add_vertex(draft, scene, own, WHY_FIXTURE, cause);
}
