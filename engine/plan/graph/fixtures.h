/* Numbers the CTest-style fixtures, and pulls in the set-ups and clean-ups of the required ones.
 *
 *     execution: {main: [query]}
 *     scenes:
 *       up: {run: a, fixtures_setup: db}
 *       query: {run: b, fixtures_required: db}
 *       down: {run: c, fixtures_cleanup: db}
 *
 * Both up and down get a vertex, unless -FS, -FC or -FA matches db. */
#pragma once

#include "plan/draft.h"

enum { NO_FIXTURE = -1 };

void fixtures_index(Draft *draft);
void fixtures_free(Fixtures *fixtures);
/* NO_FIXTURE if no scene provides it. */
int32_t fixture_find(const Draft *draft, const Value *name);

/* Pulls in the set-ups that `scene` and its closer and check require, on behalf of `vertex`. */
void fixtures_require(Draft *draft, int32_t vertex, const Scene *scene);
void fixtures_pull_cleanups(Draft *draft);
