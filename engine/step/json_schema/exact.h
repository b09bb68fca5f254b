/* JSON Schema's arithmetic and equality, with no rounding. */
#pragma once

#include "step/value/number.h"

bool exact_is_integer(Number number);
/* About how many steps exact_is_multiple takes. */
size_t exact_division_cost(Number number, Number divisor);
/* The divisor is above 0. */
bool exact_is_multiple(Number number, Number divisor);
/* Adds a text without NULs that is the same for two values only if they are equal. */
void exact_write_identity(Buffer *out, const Value *value);
