/* Fills each scenario's five stage lists from the file and the command line.
 *
 *     execution: {main: [login, search, logout]}
 *     scenes: {login: {run: a}, search: {run: b}, logout: {run: c}}
 *
 * With `-R log`, the list of main is login, logout. */
#pragma once

#include "plan/draft.h"

/* Fills the lists of every draft. Unknown names and bad patterns are reported as errors. */
void drafts_select(Planner *planner);
/* Adds the scenario's tests as they are with no filter. */
void draft_list_all_tests(const Draft *draft, IndexVec *tests);
