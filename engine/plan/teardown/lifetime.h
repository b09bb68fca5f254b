/* Works out how long the services and folders of a scene in main must stay.
 *
 *     scenes:
 *       serve: {start: a}
 *       fetch: {run: b, depends_on: serve}
 *       other: {run: c}
 *
 * The last user of serve is fetch, so the service stops before other runs. */
#pragma once

#include "plan/draft.h"

enum { UNTIL_AFTER_ALL = INT32_MAX };

/* By vertex: the last position in main that needs the vertex open, or UNTIL_AFTER_ALL. The caller
 * frees the array. */
int32_t *draft_find_last_users(const Draft *draft);
