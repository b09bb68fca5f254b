/* Finds where two structures differ. */
#pragma once

#include "step/check/equality.h"

size_t differences_count(Equality rules, const Value *actual, Expected expected);
/* Adds the first few on one line, not yet masked, each with its path from `root` on. */
void differences_write(Buffer *out, const char *root, Equality rules, const Value *actual,
                       Expected expected);
