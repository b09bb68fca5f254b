/* Words a comparison that failed. */
#pragma once

#include "step/check/matcher.h"

/* A short value as JSON, and a long one by its kind and size. */
void mismatch_write_value(Buffer *out, const Value *value);
const char *mismatch_quote(Arena *arena, const Value *value);
/* One line, not yet masked, from the relation and the values in `fault`. */
const char *mismatch_explain(Arena *arena, const Target *target, const Fault *fault);
