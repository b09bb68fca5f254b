/* What a plugin's function tells or asks the program while it runs. */
#pragma once

#include "plugin/wire.h"
#include "run/action.h"

typedef struct Dialogue {
    Action *action;
    ValueVec results; /* names and values by turns */
} Dialogue;

/* Acts on a message that lives in the action's arena. If it is a question, returns true and sets
 * `*answer`, perhaps to NULL. */
bool plugin_request_heed(Task *task, Dialogue *dialogue, Message message, const Value **answer);
