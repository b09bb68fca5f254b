/* The constraints under `order`. */
#pragma once

#include "plan/draft.h"

typedef enum { RANK_FIRST, RANK_ANY, RANK_LAST, RANK_COUNT } Rank;

/* Where in its stage the scene asks to be. */
Rank order_rank(const Scene *scene);
/* Whether it is skipped once anything has failed. */
bool order_needs_success(const Scene *scene);

/* Links the vertex to what its conditions name, pulling that in. */
void order_link_conditions(Draft *draft, int32_t vertex);
/* Links by `before` and `after`, once every vertex has its stage. */
void order_link_neighbours(Draft *draft);
void order_report_dropped(const Draft *draft);

/* contradictions.c: the conditions of the scene that can hold together. The others are left out
 * with a warning. */
Order order_without_contradictions(Draft *draft, const Scene *scene);
