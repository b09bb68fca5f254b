/* Pulls in and links the set-ups and clean-ups of the required CTest-style fixtures.
 *
 *     execution: {main: [query]}
 *     scenes:
 *       up: {run: a, fixtures_setup: db}
 *       query: {run: b, fixtures_required: db}
 *       down: {run: c, fixtures_cleanup: db}
 *
 * Both up and down get a vertex, unless -FS, -FC or -FA matches db. The test query waits for
 * up, and down waits for up and query. If query opened something, down would also wait for the
 * scenes that keep it open. */
#pragma once

#include "plan/draft.h"

/* Pulls in the set-ups that `scene` and its closer and check require, on behalf of `vertex`. */
void fixtures_require(Draft *draft, int32_t vertex, const Scene *scene);
void fixtures_pull_cleanups(Draft *draft);

/* Links each fixture's users to its set-ups, and its clean-ups to both. Every vertex must exist by
 * now. */
void fixtures_link(Draft *draft);
/* Reports the fixture links that had to be dropped. */
void fixtures_report_dropped(const Draft *draft);
