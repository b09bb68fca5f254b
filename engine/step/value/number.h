/* Exact comparison of decimal numbers of any size. */
#pragma once

#include "base/value.h"

/* A number as 0.DIGITS times ten to the `exponent`. It borrows the digits. */
typedef struct Number {
    int sign;           /* -1, 0 or 1 */
    const char *digits; /* from the first that is not 0; a point may lie among them */
    const char *end;
    int64_t exponent;
} Number;

/* Whether the value spells a decimal number, white space around it aside. */
bool number_read(const Value *value, Number *number);
/* -1, 0 or 1. */
int number_compare(Number left, Number right);
