/* Holds the history to its size. Kept state and owed clean-up are never pruned. */
#pragma once

#include "store/store.h"

/* Remembers how many runs the history holds, and prunes to that. */
void prune_set_limit(Store *store, int64_t runs);
/* Drops the oldest runs and their folders. A run stays while it is running or has debts to be
 * recovered, and its folder while any debt refers to it: kept services write their logs there. */
void prune_history(Store *store);
