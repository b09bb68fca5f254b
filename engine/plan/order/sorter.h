/* Puts the vertices of one stage in order; sort.c decides where to start from. */
#pragma once

#include "plan/draft.h"

typedef struct Sorter {
    Draft *draft;
    Stage stage;
    int32_t target; /* NO_SCENE, or the test whose `when` scenes are sorted instead of a stage */
    IndexVec placed;
    VEC(Visit) path;
} Sorter;

/* Places what must precede the vertex, depth first, and then the vertex. Passes over vertices
 * that are placed already or belong elsewhere. */
void sorter_place(Sorter *sorter, int32_t root);
/* Reorders what is placed by `ranks` (by position, below `rank_count`), keeping equals in order. */
void sorter_reorder(Sorter *sorter, const int32_t *ranks, size_t rank_count);
/* Takes everything off again, and returns the former order. */
IndexVec sorter_unplace(Sorter *sorter);
/* The position of what the link leads to, or -1 if the link does not order this stage. */
int32_t sorter_awaited(const Sorter *sorter, uint32_t link_at);
/* The highest of `ranks` among what the vertex waits for; 0 if there is none. */
int32_t sorter_highest_before(const Sorter *sorter, int32_t vertex, const int32_t *ranks);
/* Whether each placed vertex follows every placed vertex that it waits for. */
bool sorter_respects_links(const Sorter *sorter);
