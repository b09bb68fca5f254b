/* Splits the selected tests among machines that share nothing but the files.
 *
 *     scenes: {one: {run: a}, two: {run: b}, three: {run: c}}
 *
 * With no recorded durations, `--shard 1/2` keeps one and three. */
#pragma once

#include "plan/draft.h"

/* Leaves in main only the tests of the selection's shard, and sets the plan's digest. */
void drafts_shard(Planner *planner);
