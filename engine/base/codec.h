/* Values as bytes, exactly: with their places, their spelling, and text that is not UTF-8. The
 * store keeps them so, which makes the format permanent.
 *
 * A value is one byte (kind + 16 * style); its line, column and length as LEB128; then its text,
 * or its items in turn. */
#pragma once

#include "base/value.h"

void value_encode(Buffer *out, const Value *value);
/* NULL unless the bytes are exactly one value. */
const Value *value_decode(Arena *arena, const void *data, size_t length);
