/* Holds an HTTP response to an OpenAPI document. */
#pragma once

#include "scenario/json_schema/openapi.h"

typedef enum {
    CONTRACT_KEPT,
    CONTRACT_BODY_UNCHECKED, /* the rest is kept, but no schema applies to such a body */
    CONTRACT_BROKEN,
    CONTRACT_UNDECIDED
} ContractOutcome;

/* `response` is as for check_openapi in insdog/plugin.h. Marks its operation as reached. Unless the
 * contract is kept, adds one line to `why`, not yet masked. */
ContractOutcome contract_judge(Arena *arena, OpenApi *api, const Value *response, Buffer *why);
