/* Ties calls to their scenes.
 *
 *     create_user: {params: [name], depends_on: server, closed_by: delete_user}
 *     sign_up: {call: create_user, with: {name: ann}}
 *
 * sign_up comes to depend on server, and its step counts as one that opens something. So the
 * planner treats a caller like any other scene, and need not know of calls. */
#pragma once

#include "scenario/load/loader.h"

/* Reports missing and unknown arguments, and scenes that cannot be called. */
void calls_check(const Loader *loader, LoadingScenario *loading);
/* Gives each caller what its callees need. The calls must form no cycle. */
void calls_link(Loader *loader, LoadingScenario *loading);
