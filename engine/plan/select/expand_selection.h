/* Adds the tests that the selected tests bring along: those that a condition names, and those
 * that a scene or scenario depends on in another scenario.
 *
 *     scenes:
 *       deploy: {run: a}
 *       rollback: {run: b, order: {after_any_failure: deploy}}
 *
 * `-R rollback` selects deploy too. */
#pragma once

#include "plan/draft.h"

/* Needs the skips and the scene indices of every draft. */
void drafts_expand_selection(Planner *planner);
