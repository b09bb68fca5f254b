/* How long each node will take, going by earlier runs. */
#pragma once

#include "plan/plan.h"
#include "store/store.h"

/* By node; the caller frees it. A scene with no record counts as the mean of the others.
 * `*has_history`, if given, tells whether any has a record. */
Micros *estimate_durations(const Plan *plan, Store *store, bool *has_history);
