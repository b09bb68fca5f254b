/* Decides which nodes may be reused and which are kept.
 *
 *     scenes:
 *       token: {run: a, helper: true}
 *       db: {run: b, reuse: true}
 *       seed: {run: c, reuse: true, depends_on: token}
 *       query: {run: d, depends_on: [db, seed]}
 *
 * Only db is kept: seed has no check, and depends on a scene that runs again each time. */
#pragma once

#include "plan/draft.h"

/* Fills Node.reuse for the draft's nodes, which start at `first_node`. */
void draft_mark_reuse(const Draft *draft, Plan *plan, size_t first_node);
