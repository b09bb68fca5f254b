/* A YAML mapping from its keys and values. */
#pragma once

#include "scenario/text/reader.h"

/* Applies `<<`, and reports and drops repeated keys. `items` holds keys and values by turns, and is
 * overwritten. */
Value *mapping_build(const Reader *reader, const Value **items, size_t count);
