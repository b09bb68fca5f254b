/* Words a comparison that failed, and finds where two structures differ. */
#pragma once

#include "step/check/equality.h"
#include "step/check/trial.h"

/* A short value as JSON, and a long one by its kind and size. */
void mismatch_write_value(Buffer *out, const Value *value);
const char *mismatch_quote(Arena *arena, const Value *value);
/* One line, not yet masked, from the relation and the values in `fault`. */
const char *mismatch_explain(Arena *arena, const Target *target, const Fault *fault);

size_t differences_count(Equality rules, const Value *actual, Expected expected);
/* Adds the first few on one line, not yet masked, each with its path from `root` on. */
void differences_write(Buffer *out, const char *root, Equality rules, const Value *actual,
                       Expected expected);
