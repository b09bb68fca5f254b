/* Turns the constraints under `order` into links.
 *
 *     scenes:
 *       report: {run: a, order: {after: load}}
 *       load: {run: b}
 *       undo: {run: c, order: {after_any_failure: load}}
 *
 * Both report and undo wait for load. A condition, as undo has, also pulls the named scene in;
 * `before` and `after` only order scenes that are planned anyway. */
#pragma once

#include "plan/draft.h"

typedef enum { RANK_FIRST, RANK_ANY, RANK_LAST } Rank;

/* Where in its stage the scene asks to be. */
Rank order_rank(const Scene *scene);
/* Whether the scene is skipped once anything has failed. */
bool order_needs_success(const Scene *scene);

/* Links the vertex to the scenes that its conditions name, and pulls those scenes in. */
void order_link_conditions(Draft *draft, int32_t vertex);
/* Links by `before` and `after`, once every vertex has its stage. */
void order_link_neighbours(Draft *draft);
void order_report_dropped(const Draft *draft);
