#include "plan/graph/loops.h"

typedef struct Search {
    const Draft *draft;
    Strength strength;
    int32_t *number;    /* by vertex: the order of its first visit */
    int32_t *lowest;    /* by vertex: the lowest number that its links lead to */
    int32_t *component; /* by vertex: the root of its component, once the component is complete */
    int32_t visited;
    VEC(Visit) path;
    IndexVec open;
} Search;

static void enter(Search *search, int32_t vertex) {
    search->number[vertex] = search->lowest[vertex] = search->visited++;
    VEC_PUSH(search->open, vertex);
    VEC_PUSH(search->path, (Visit){vertex, search->draft->links_from.starts[vertex]});
}

static void lower(Search *search, int32_t vertex, int32_t number) {
    if (number < search->lowest[vertex])
        search->lowest[vertex] = number;
}

static void leave(Search *search) {
    int32_t vertex = VEC_POP(search->path).vertex;
    if (search->path.count)
        lower(search, VEC_LAST(search->path).vertex, search->lowest[vertex]);
    while (search->lowest[vertex] == search->number[vertex] && search->component[vertex] < 0)
        search->component[VEC_POP(search->open)] = vertex;
}

static void search_from(Search *search, int32_t root) {
    enter(search, root);
    while (search->path.count) {
        Visit *visit = &VEC_LAST(search->path);
        if (visit->next_link == search->draft->links_from.starts[visit->vertex + 1]) {
            leave(search);
            continue;
        }
        const Link *link = draft_link_at(search->draft, visit->next_link++);
        if (link->dropped || link->strength > search->strength)
            continue;
        if (search->number[link->to] < 0)
            enter(search, link->to);
        else if (search->component[link->to] < 0)
            lower(search, link->from, search->number[link->to]);
    }
}

void draft_break_loops(Draft *draft, Strength strength) {
    draft_index_links(draft);
    Search search = {.draft = draft, .strength = strength};
    for (size_t i = 0; i < draft->links.count; i++) {
        Link *link = &draft->links.items[i];
        if (link->strength != strength || link->dropped)
            continue;
        if (!search.number) {
            search.number = indices_new(draft->vertices.count);
            search.lowest = indices_new(draft->vertices.count);
            search.component = indices_new(draft->vertices.count);
        }
        if (search.number[link->from] < 0)
            search_from(&search, link->from);
        if (search.component[link->from] == search.component[link->to])
            link->dropped = DROPPED_ON_LOOP;
    }
    free(search.number);
    free(search.lowest);
    free(search.component);
    VEC_FREE(search.path);
    VEC_FREE(search.open);
}
