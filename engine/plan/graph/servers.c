#include "plan/graph/servers.h"

#include "plan/graph/build_graph.h"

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

bool graph_serves_in_time(Draft *draft, int32_t needer, int32_t server) {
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
