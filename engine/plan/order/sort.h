/* Orders each stage: the stage's list, then what was pulled in, then the scenes that ask to be
 * first or last, then fixtures.
 *
 *     execution: {main: [delete, list, create]}
 *     scenes:
 *       create: {run: a}
 *       delete: {run: b, depends_on: create}
 *       list: {run: c}
 *
 * Main runs create, delete, list: a scene moves forward only as far as a link demands. */
#pragma once

#include "plan/draft.h"

/* Fills Draft.order and Vertex.position. The kept links must form no loop. */
void draft_sort(Draft *draft);
