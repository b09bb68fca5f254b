/* CTest-style fixtures: pulls in their set-ups and clean-ups, and ties them to their users. */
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

/* fixture_links.c: once all vertices are there. */
void fixtures_link(Draft *draft);
/* Reports the links that had to be dropped. */
void fixtures_report_dropped(const Draft *draft);
