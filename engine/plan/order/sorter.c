#include "plan/order/sorter.h"

#include <assert.h>
#include <string.h>

enum { BEING_PLACED = UNPLACED - 1 };

static bool belongs(const Sorter *sorter, int32_t index) {
    const Vertex *vertex = &sorter->draft->vertices.items[index];
    if (sorter->target == NO_SCENE || vertex->part != PART_WHEN)
        return sorter->target == NO_SCENE && vertex->part != PART_WHEN &&
               vertex->stage == sorter->stage;
    RefList targets = draft_scene(sorter->draft, index)->extras->when;
    for (size_t i = 0; i < targets.count; i++)
        if (targets.items[i].scene == sorter->target)
            return true;
    return false;
}

static void enter(Sorter *sorter, int32_t index) {
    Vertex *vertex = &sorter->draft->vertices.items[index];
    assert(vertex->position != BEING_PLACED && "the kept links form no loop");
    if (vertex->position != UNPLACED || !belongs(sorter, index))
        return;
    vertex->position = BEING_PLACED;
    VEC_PUSH(sorter->path, (Visit){index, sorter->draft->links_from.starts[index]});
}

void sorter_place(Sorter *sorter, int32_t root) {
    Draft *draft = sorter->draft;
    enter(sorter, root);
    while (sorter->path.count) {
        Visit *visit = &VEC_LAST(sorter->path);
        if (visit->next_link < draft->links_from.starts[visit->vertex + 1]) {
            const Link *link = draft_link_at(draft, visit->next_link++);
            if (!link->dropped)
                enter(sorter, link->to);
        } else {
            draft->vertices.items[visit->vertex].position = (int32_t)sorter->placed.count;
            VEC_PUSH(sorter->placed, VEC_POP(sorter->path).vertex);
        }
    }
}

void sorter_reorder(Sorter *sorter, const int32_t *ranks, size_t rank_count) {
    for (size_t i = 0; i < sorter->placed.count; i++)
        assert(ranks[i] >= 0 && (size_t)ranks[i] < rank_count);
    Groups by_rank = groups_make(ranks, sizeof *ranks, sorter->placed.count, rank_count);
    for (size_t i = 0; i < sorter->placed.count; i++) {
        by_rank.items[i] = sorter->placed.items[by_rank.items[i]];
        sorter->draft->vertices.items[by_rank.items[i]].position = (int32_t)i;
    }
    if (sorter->placed.count)
        memcpy(sorter->placed.items, by_rank.items, sorter->placed.count * sizeof(int32_t));
    groups_free(&by_rank);
}

IndexVec sorter_unplace(Sorter *sorter) {
    IndexVec order = sorter->placed;
    for (size_t i = 0; i < order.count; i++)
        sorter->draft->vertices.items[order.items[i]].position = UNPLACED;
    sorter->placed = (IndexVec){0};
    return order;
}

int32_t sorter_awaited(const Sorter *sorter, uint32_t link_at) {
    const Link *link = draft_link_at(sorter->draft, link_at);
    if (link->dropped || !belongs(sorter, link->to))
        return -1;
    return sorter->draft->vertices.items[link->to].position;
}

int32_t sorter_highest_before(const Sorter *sorter, int32_t vertex, const int32_t *ranks) {
    int32_t highest = 0;
    FOR_GROUP (at, sorter->draft->links_from, vertex) {
        int32_t position = sorter_awaited(sorter, at);
        if (position >= 0 && ranks[position] > highest)
            highest = ranks[position];
    }
    return highest;
}

bool sorter_respects_links(const Sorter *sorter) {
    for (int32_t position = 0; (size_t)position < sorter->placed.count; position++) {
        FOR_GROUP (at, sorter->draft->links_from, sorter->placed.items[position]) {
            if (sorter_awaited(sorter, at) >= position)
                return false;
        }
    }
    return true;
}
