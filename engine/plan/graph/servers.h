/* Finds or pulls in the vertex that meets a need. A *needer* is a vertex that needs a scene; its
 * *server* is the vertex of that scene which meets the need.
 *
 * Set-up that main has already pulled in may serve a hook too. Chains are walked last, so a
 * hook's chain may ask for such set-up afterwards.
 *
 *     execution: {before_all: [page], main: [query]}
 *     scenes:
 *       db: {run: a, scope: run}
 *       query: {run: b, depends_on: db}
 *       login: {run: c, depends_on: db}
 *       page: {run: d, prepared_by: [[login]]}
 *
 * One run of db serves both page and query, because db waits for no test. */
#pragma once

#include "plan/draft.h"

/* The vertex of `scene` that can serve `needer`, or NO_VERTEX if the draft has none yet. */
int32_t graph_find_server(const Draft *draft, int32_t needer, int32_t scene);
/* Like graph_find_server, but pulls the scene in as set-up if no vertex can serve. Returns
 * NO_VERTEX if the needer is skipped and `scene` is not. */
int32_t graph_pull(Draft *draft, int32_t needer, int32_t scene, Why why);
/* The vertex of `scene` that can clean a fixture up. A missing vertex is pulled in for the scene
 * `cause`; if `cause` is NO_SCENE, the result is NO_VERTEX instead. */
int32_t graph_find_cleanup(Draft *draft, int32_t scene, int32_t cause);
