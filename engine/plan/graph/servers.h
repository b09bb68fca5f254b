/* Lets set-up that main has already pulled in serve a hook too. Chains are walked last, so a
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

/* Whether `server` can run before `needer`. If so and the needer is early, marks the server and
 * all that the server needs as early. */
bool graph_serves_in_time(Draft *draft, int32_t needer, int32_t server);
