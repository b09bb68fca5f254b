/* Exact sums of numbers as they are spelt, so that 0.1 + 0.2 is 0.3 and long ids lose nothing. */
#pragma once

#include "base/value.h"

/* How many digits a number may have on each side of its point. */
enum { DECIMAL_PLACES = 400 };

/* The sum has as many decimals as the operand with more. NULL if an operand spells no number, or
 * one beyond DECIMAL_PLACES. */
const Value *decimal_add(Arena *arena, const Value *left, const Value *right);
