/* Makes a vertex of each listed scene, each `when` scene and all that those need, and links
 * them.
 *
 *     execution: {main: [query]}
 *     scenes:
 *       db: {run: a}
 *       query: {run: b, depends_on: db}
 *       unused: {run: c}
 *
 * The graph has the test query, the set-up db, and a link from query to db. */
#pragma once

#include "plan/draft.h"

void draft_build_graph(Draft *draft);
