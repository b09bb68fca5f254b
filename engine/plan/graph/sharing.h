/* Set-up with `scope: run`. The first scenario that needs it runs it, the others borrow its
 * outcome, and it is closed when all have ended. */
#pragma once

#include "plan/draft.h"

/* The same for that scene in every scenario that includes it. */
const char *sharing_key(const Draft *draft, int32_t vertex);
/* The listed closer of shared set-up has no node: its opener's NODE_CLOSE runs it. */
bool sharing_runs_as_closer(const Draft *draft, int32_t vertex);
/* The node that some scenario has for that shared vertex, or NO_NODE. */
int32_t sharing_find(const Draft *draft, int32_t vertex);
/* The setting of the shared set-up that this file defines. */
int32_t sharing_setting(Draft *draft, const Library *library);
/* Makes `node` that node, and gives it its setting. */
void sharing_add(Draft *draft, int32_t vertex, int32_t node);
