/* Finds the set-up that belongs to the whole run.
 *
 *     scenes:
 *       image: {run: a, helper: true}
 *       db: {run: b, scope: run, depends_on: image}
 *       query: {run: c, depends_on: db}
 *
 * Both db and image are shared. The first scenario that needs them runs them, later scenarios
 * borrow the outcomes, and closing waits until every scenario has ended. */
#pragma once

#include "plan/draft.h"

/* Sets Vertex.shared. The stages must be assigned. */
void draft_mark_shared(Draft *draft);

/* A key that is the same for the vertex's scene in every scenario that includes the scene. */
const char *sharing_key(const Draft *draft, int32_t vertex);
/* Whether the vertex is the listed closer of shared set-up. Such a closer has no node: the
 * opener's NODE_CLOSE runs the closer. */
bool sharing_runs_as_closer(const Draft *draft, int32_t vertex);
/* The node that some scenario has emitted for the shared vertex, or NO_NODE. */
int32_t sharing_find(const Draft *draft, int32_t vertex);
/* The setting of the shared set-up that `library` defines, added on first use. */
int32_t sharing_setting(Draft *draft, const Library *library);
/* Records `node` as the one run of the shared vertex, and gives the node its shared setting. */
void sharing_add(Draft *draft, int32_t vertex, int32_t node);
