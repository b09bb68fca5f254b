/* What a plugin's function tells or asks the program while it runs. */
#pragma once

#include "plugin/wire.h"
#include "run/acts/attempt.h"
#include "run/core/task.h"

typedef struct PluginCall {
    StepAttempt *attempt;
    const Value *options; /* expanded */
    ValueVec results;     /* names and values by turns */
} PluginCall;

/* Acts on a message, which lives in the attempt's arena unless it is a line or an attachment. If
 * the message is a question, returns true and sets `*answer`, perhaps to NULL. */
bool plugin_request_handle(Task *task, PluginCall *plugin_call, Message message,
                           const Value **answer);
/* The names of the declared results that the step cannot read, so that a worker need not ask. */
const Value *plugin_call_unread_results(const PluginCall *plugin_call);
