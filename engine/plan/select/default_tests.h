/* Which scenes are tests when a scenario has no `main`. */
#pragma once

#include "plan/needs.h"

/* Adds them in file order. `lists` are the stages as the command line left them. */
void default_tests_add(const Scenario *scenario, const IndexVec lists[STAGE_COUNT],
                       IndexVec *tests);
