#include "plan/draft.h"

int32_t draft_find(const Draft *draft, int32_t scene, Part part) {
    int32_t vertex = draft->first_vertex[scene];
    while (vertex != NO_VERTEX && draft->vertices.items[vertex].part != part)
        vertex = draft->vertices.items[vertex].sibling;
    return vertex;
}

int32_t draft_add_vertex(Draft *draft, int32_t scene, Part part, Why why, int32_t cause) {
    VEC_PUSH(draft->vertices, (Vertex){.scene = scene,
                                       .cause = cause,
                                       .sibling = draft->first_vertex[scene],
                                       .position = -1,
                                       .node = NO_NODE,
                                       .part = (uint8_t)part,
                                       .stage = (uint8_t)(part == PART_WHEN ? PART_TEST : part),
                                       .why = (uint8_t)why});
    draft->first_vertex[scene] = (int32_t)draft->vertices.count - 1;
    return draft->first_vertex[scene];
}

void draft_link(Draft *draft, int32_t from, int32_t to, EdgeKind kind, Strength strength) {
    VEC_PUSH(draft->links,
             (Link){.from = from, .to = to, .kind = (uint8_t)kind, .strength = (uint8_t)strength});
}

void draft_index_links(Draft *draft) {
    size_t vertex_count = draft->vertices.count;
    if (draft->links_from.starts && draft->links_from.starts[vertex_count] == draft->links.count)
        return;
    groups_free(&draft->links_from);
    draft->links_from = GROUP_BY(draft->links, from, vertex_count);
}

void draft_free(Draft *draft) {
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        VEC_FREE(draft->lists[stage]);
        VEC_FREE(draft->order[stage]);
    }
    free(draft->skips);
    free(draft->first_vertex);
    groups_free(&draft->whens);
    groups_free(&draft->links_from);
    VEC_FREE(draft->vertices);
    VEC_FREE(draft->links);
}
