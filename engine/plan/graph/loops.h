/* Breaks loops of links, found as Tarjan's strongly connected components.
 *
 *     scenes:
 *       create: {run: a, order: {after: delete}}
 *       delete: {run: b, depends_on: create}
 *
 * The `order` link is weaker than `depends_on`, and is dropped. */
#pragma once

#include "plan/draft.h"

/* Drops the links of the given strength that lie on a loop of links at least as strong. */
void draft_break_loops(Draft *draft, Strength strength);
