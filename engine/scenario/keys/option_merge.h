/* Lays options over their defaults. Declared options must be spelt as declared. */
#pragma once

#include "scenario/model/act.h"

/* Mappings merge by key, a null removes a default, and anything else in `over` wins. `act` is NULL
 * if the options are not a plugin's. */
const Value *options_merge(Arena *arena, const Act *act, const Value *under, const Value *over);
/* Returns `merged` with what `own` did not give of each INSDOG_DEFAULT_APART option moved into the
 * option `defaults`. */
const Value *options_set_apart(Arena *arena, const Act *act, const Value *merged,
                               const Value *defaults, const Value *own);
