/* Finds the vertices that belong to the whole run, by scenario/model/identity.h.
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

/* What the drafts know together of one shared scene. */
typedef struct SharedScene {
    int32_t set_up;   /* the node that scenarios borrow, or NO_NODE */
    int32_t latest;   /* the latest node of a scene that is one instance, or NO_NODE */
    bool is_needed;   /* more than --scene asks for it, so it is not left up */
    bool has_closing; /* one of its nodes has been given the closing */
    /* For teardown.c, as Vertex.in_teardown: of what it opens, and of its run as a clean-up. */
    int32_t opening_in_teardown, cleanup_in_teardown;
} SharedScene;

/* Sets Vertex.shared and Vertex.is_instance. The stages must be assigned. */
void draft_mark_shared(Draft *draft);

/* The same record for the vertex's scene in every scenario that shares the scene. */
SharedScene *sharing_find(const Draft *draft, int32_t vertex);
/* Whether the vertex is the listed closer of a shared scene. Such a closer has no node, unless a
 * shared clean-up depends on it: the opener's NODE_CLOSE runs the closer. */
bool sharing_runs_as_closer(const Draft *draft, int32_t vertex);
/* The setting within which the shared scene runs, added on first use. */
int32_t sharing_setting(Draft *draft, const Scene *scene);
