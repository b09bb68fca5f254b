/* Decides which scenes are tests when a scenario has no `main`.
 *
 *     scenes:
 *       db: {run: a, closed_by: stop_db}
 *       stop_db: {run: b}
 *       query: {run: c, depends_on: db}
 *
 * Only query is a test: db is set-up, and stop_db is a closer. */
#pragma once

#include "plan/needs.h"

/* Adds the tests in file order. `lists` are the stages as the command line left them. */
void default_tests_add(const Scenario *scenario, const IndexVec lists[STAGE_COUNT],
                       IndexVec *tests);
