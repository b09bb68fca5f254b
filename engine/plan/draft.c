#include "plan/draft.h"

#include <string.h>

int32_t *indices_new(size_t count) {
    return memset(xmalloc(count * sizeof(int32_t)), 0xFF, count * sizeof(int32_t));
}

static int32_t key_at(const int32_t *keys, size_t stride, size_t index) {
    return *(const int32_t *)(const void *)((const char *)keys + index * stride);
}

Groups groups_make(const int32_t *keys, size_t stride, size_t count, size_t key_count) {
    Groups groups = {xcalloc(key_count + 2, sizeof(uint32_t)), xcalloc(count, sizeof(int32_t))};
    for (size_t i = 0; i < count; i++)
        groups.starts[key_at(keys, stride, i) + 2]++;
    for (size_t key = 2; key < key_count + 2; key++)
        groups.starts[key] += groups.starts[key - 1];
    for (size_t i = 0; i < count; i++)
        groups.items[groups.starts[key_at(keys, stride, i) + 1]++] = (int32_t)i;
    return groups;
}

void groups_free(Groups *groups) {
    free(groups->starts);
    free(groups->items);
    *groups = (Groups){0};
}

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
    const int32_t *keys = draft->links.count ? &draft->links.items->from : NULL;
    draft->links_from = groups_make(keys, sizeof(Link), draft->links.count, vertex_count);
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
