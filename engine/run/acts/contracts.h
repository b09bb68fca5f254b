/* The OpenAPI documents of a run: each is read once, and notes which operations were reached. */
#pragma once

#include "run/acts/attempt.h"
#include "run/core/state.h"
#include "step/json_schema/contract.h"

/* Holds a response to the document that the act's expanded options name. Unless the contract is
 * kept, `*message` says why, in the attempt's arena. */
ContractOutcome contracts_judge(Run *run, StepAttempt *attempt, const Value *options,
                                const Value *response, const char **message);
/* Frees the documents, and gives their coverage as RunRecord has it. */
const char *contracts_finish(Run *run);
