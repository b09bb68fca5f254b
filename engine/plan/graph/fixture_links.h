/* Links a fixture's users to its set-ups, and its clean-ups to both.
 *
 *     scenes:
 *       up: {run: a, fixtures_setup: db}
 *       query: {run: b, fixtures_required: db}
 *       down: {run: c, fixtures_cleanup: db}
 *
 * The test query waits for up, and down waits for up and query. If query opened something,
 * down would also wait for the scenes that keep it open. */
#pragma once

#include "plan/draft.h"

/* Every vertex must exist by now. */
void fixtures_link(Draft *draft);
/* Reports the fixture links that had to be dropped. */
void fixtures_report_dropped(const Draft *draft);
