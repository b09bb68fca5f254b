/* Makes a vertex of each listed scene, each `when` scene and all that those need, and links
 * them.
 *
 *     execution: {main: [query]}
 *     scenes:
 *       db: {run: a}
 *       query: {run: b, depends_on: db}
 *       unused: {run: c}
 *
 * The graph has the test query, the set-up db, and a link from query to db. A *needer* is a
 * vertex that needs a scene; its *server* is the vertex of that scene which meets the need. */
#pragma once

#include "plan/draft.h"

/* Indexes `when` scenes by target and fixtures by name. Selection already needs both indices. */
void draft_index_scenes(Draft *draft);
void draft_build_graph(Draft *draft);

/* The vertex of `scene` that can serve `needer`, or NO_VERTEX if the draft has none yet. */
int32_t graph_find_server(const Draft *draft, int32_t needer, int32_t scene);
/* Like graph_find_server, but pulls the scene in as set-up if no vertex can serve. Returns
 * NO_VERTEX if the needer is skipped and `scene` is not. */
int32_t graph_pull(Draft *draft, int32_t needer, int32_t scene, Why why);
/* The vertex of `scene` that can clean a fixture up. A missing vertex is pulled in for the scene
 * `cause`; if `cause` is NO_SCENE, the result is NO_VERTEX instead. */
int32_t graph_find_cleanup(Draft *draft, int32_t scene, int32_t cause);
