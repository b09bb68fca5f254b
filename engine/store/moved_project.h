/* Notices that a project has moved away from a store that stayed, as one named by --state-dir. */
#pragma once

#include "store/store.h"

/* Looks for the project of open state whose folder is gone, at `place` and in the folders above it.
 * If it is there, the store's paths follow it. Returns what the user must be told, or NULL. */
const char *store_follow_project(Store *store, const char *place);
