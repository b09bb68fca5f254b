/* Reads the keys by which scenes are composed: `call`, `with`, `params`, `if` and `for_each`.
 * load/calls.h checks calls against their scenes, once those are all read. */
#pragma once

#include "scenario/load/plugins.h"

/* Makes the step a call. It has no callee if the name is wrong, which is reported. */
void call_read(const Context *context, Step *step, Entry call, Entry with);
void params_read(const Reader *reader, SceneExtras *extras, Entry entry);
/* Each returns the entry's mapping, or NULL. */
const Value *condition_read(const Reader *reader, Entry entry);
const Value *for_each_read(const Reader *reader, Entry entry);
