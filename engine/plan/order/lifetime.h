/* Decides how long everything stays open, by one rule: a vertex has a default lifetime, which is
 * extended to the end of its last user. A user that opens something ends when it is closed.
 *
 *     scenes:
 *       serve: {start: a}
 *       fetch: {run: b, depends_on: serve}
 *       other: {run: c}
 *
 * The last user of serve is fetch, so the service stops before other runs. If a scene of another
 * scenario depended on fetch, the service would stop after that scenario. */
#pragma once

#include "plan/draft.h"

/* Sets Vertex.lifetime in all drafts of Plan.scenarios, which must be sorted. Warns of whatever
 * cannot stay open for a user. */
void lifetimes_decide(Planner *planner);

/* When one part of what the vertex opens is closed; `what` is one of the CLOSES_ values. */
Lifetime lifetime_of(const Draft *draft, int32_t index, int what);
/* Whether the vertex is a test whose closer has a later run of its own in the scenario. */
bool lifetime_ends_by_planned_closer(const Draft *draft, int32_t index);
/* Warns of each each-hook that is closed before `user`, which runs outside the hook's unit. */
void lifetime_warn_of_hooks(const Draft *draft, int32_t user);
