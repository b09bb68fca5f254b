/* Notices that a store was moved or copied, or that a project has moved away from a store that
 * stayed, and puts the rows right.
 *
 * A store records its folder and a random identity. A store that is opened elsewhere is a copy if
 * a store of that identity still stands in the recorded folder, and has moved if none does. */
#pragma once

#include "store/store.h"

/* For a store that has just been opened. Sets its notice. False on failure. */
bool location_settle(Store *store);

/* Looks for the project of open state whose folder is gone, at `place` and in the folders above it.
 * If it is there, the store's paths follow it. Returns what the user must be told, or NULL. */
const char *store_follow_project(Store *store, const char *place);
