/* Notices that a store was moved or copied, and puts its rows right.
 *
 * A store records its folder and a random identity. A store that is opened elsewhere is a copy if
 * a store of that identity still stands in the recorded folder, and has moved if none does. */
#pragma once

#include "store/store.h"

/* Does that for a store that has just been opened, and sets its notice. False on failure. */
bool location_settle(Store *store);
