/* Compares the store with today's files, before a run builds anything. */
#pragma once

#include "run/core/state.h"

/* Closes the stored instances that no scene can take over any more: those whose scene was renamed,
 * removed, shared or unshared, those whose file is gone, and spoiled ones. */
void reconcile_store(Run *run);
