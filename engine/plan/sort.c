/* Orders each stage: walk its list, and before placing a vertex place what must precede it. */
#include "plan/draft.h"

#include <string.h>

enum { UNPLACED = -1, BEING_PLACED = -2 };

typedef struct Visit {
    int32_t vertex;
    uint32_t next_link;
} Visit;

typedef struct Sorter {
    Draft *draft;
    Stage stage;
    IndexVec placed;
    VEC(Visit) path;
} Sorter;

static void enter(Sorter *sorter, int32_t index) {
    Vertex *vertex = &sorter->draft->vertices.items[index];
    if (vertex->position != UNPLACED || vertex->stage != sorter->stage || vertex->part == PART_WHEN)
        return;
    vertex->position = BEING_PLACED;
    VEC_PUSH(sorter->path, (Visit){index, sorter->draft->links_from.starts[index]});
}

static void place(Sorter *sorter, int32_t root) {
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

static void place_needs_of(Sorter *sorter, int32_t vertex) {
    FOR_GROUP (at, sorter->draft->links_from, vertex) {
        place(sorter, draft_link_at(sorter->draft, at)->to);
    }
}

/* Stages in running order, and a test before its `when` scenes. */
static void place_needs_of_later_stages(Sorter *sorter) {
    const Draft *draft = sorter->draft;
    for (Stage stage = sorter->stage + 1; stage < STAGE_COUNT; stage++) {
        for (size_t i = 0; i < draft->order[stage].count; i++) {
            const Vertex *vertex = &draft->vertices.items[draft->order[stage].items[i]];
            place_needs_of(sorter, draft->order[stage].items[i]);
            if (vertex->part != PART_TEST)
                continue;
            FOR_GROUP (at, draft->whens, vertex->scene) {
                place_needs_of(sorter, draft_find(draft, draft->whens.items[at], PART_WHEN));
            }
        }
    }
}

/* Reorders what is placed by `ranks` (by position, below `rank_count`), keeping equals in order. */
static void reorder(Sorter *sorter, const int32_t *ranks, size_t rank_count) {
    Groups by_rank = groups_make(ranks, sizeof *ranks, sorter->placed.count, rank_count);
    for (size_t i = 0; i < sorter->placed.count; i++) {
        by_rank.items[i] = sorter->placed.items[by_rank.items[i]];
        sorter->draft->vertices.items[by_rank.items[i]].position = (int32_t)i;
    }
    memcpy(sorter->placed.items, by_rank.items, sorter->placed.count * sizeof(int32_t));
    groups_free(&by_rank);
}

/* The highest of `ranks` among the vertices of this stage that `vertex` waits for. */
static int32_t highest_rank_before(const Sorter *sorter, int32_t vertex, const int32_t *ranks) {
    int32_t highest = 0;
    FOR_GROUP (at, sorter->draft->links_from, vertex) {
        const Link *link = draft_link_at(sorter->draft, at);
        const Vertex *earlier = &sorter->draft->vertices.items[link->to];
        if (!link->dropped && earlier->stage == sorter->stage && earlier->position >= 0 &&
            ranks[earlier->position] > highest)
            highest = ranks[earlier->position];
    }
    return highest;
}

/* What was pulled in opens before_all, and waits for a listed scene only if it depends on it.
 * Listed scenes get the odd ranks, and the others the even rank after the last that they need. */
static void move_pulled_scenes_forward(Sorter *sorter) {
    int32_t *ranks = indices_new(sorter->placed.count);
    int32_t listed = 0;
    for (size_t i = 0; i < sorter->placed.count; i++) {
        int32_t vertex = sorter->placed.items[i];
        if (sorter->draft->vertices.items[vertex].listed)
            ranks[i] = 2 * listed++ + 1;
        else
            ranks[i] = (highest_rank_before(sorter, vertex, ranks) + 1) / 2 * 2;
    }
    if (listed)
        reorder(sorter, ranks, 2 * (size_t)listed + 1);
    free(ranks);
}

static void sort_stage(Draft *draft, Stage stage) {
    Sorter sorter = {.draft = draft, .stage = stage};
    for (size_t i = 0; i < draft->order[stage].count; i++)
        place(&sorter, draft->order[stage].items[i]);
    if (stage == STAGE_BEFORE_ALL)
        place_needs_of_later_stages(&sorter);
    for (size_t i = 0; i < draft->vertices.count; i++)
        place(&sorter, (int32_t)i);
    if (stage == STAGE_BEFORE_ALL)
        move_pulled_scenes_forward(&sorter);
    VEC_FREE(draft->order[stage]);
    VEC_FREE(sorter.path);
    draft->order[stage] = sorter.placed;
}

/* before_all comes last, because it follows the order of the scenes that need it. */
void draft_sort(Draft *draft) {
    draft_index_links(draft);
    for (int stage = STAGE_COUNT - 1; stage >= 0; stage--)
        sort_stage(draft, (Stage)stage);
}
