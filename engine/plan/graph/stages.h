/* Decides the stage of each scene that was pulled in, ties each test to what the test's unit
 * needs, and drops the links that cannot hold.
 *
 *     execution: {main: [create, search]}
 *     scenes:
 *       db: {run: a}
 *       create: {run: b, depends_on: db}
 *       index: {run: c, depends_on: create}
 *       search: {run: d, depends_on: index}
 *
 * The set-up db runs in before_all. The set-up index waits for a test, and so runs in main. */
#pragma once

#include "plan/draft.h"

/* Afterwards the kept links form no loop, and none leads to a later stage. */
void draft_assign_stages(Draft *draft);
