/* Applies --random and --reverse to the list of main.
 *
 *     scenes: {one: {run: a}, two: {run: b}, three: {run: c}}
 *
 * --reverse lists three, two, one. --random sorts by a hash of the seed and the name, so a seed
 * gives one order on every machine, and two tests keep their order whatever else is selected. */
#pragma once

#include "plan/draft.h"

void draft_shuffle(Draft *draft);
/* Orders the list of all scenarios' indexes by the selection's picks, if it has any. */
void scenarios_order_as_picked(const Selection *selection, IndexVec *scenarios);
