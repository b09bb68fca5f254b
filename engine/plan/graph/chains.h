/* Prepares for chains, which are tried at run time. The plan only orders what chain members may
 * need, and notes what they may leave open.
 *
 *     execution: {main: [query, page]}
 *     scenes:
 *       db: {run: a}
 *       query: {run: b, depends_on: db}
 *       login: {run: c, depends_on: db}
 *       page: {run: d, prepared_by: [[login]]}
 *
 * The member login gets no vertex. The plan holds db anyway, so page is linked to db. Without
 * query, db would be a *late* dependency, run only if the chain comes to login. */
#pragma once

#include "plan/draft.h"

/* Walks the chains of the vertices from `first` on. */
void graph_chain_needs(Draft *draft, int32_t first);
