/* Exact arithmetic on decimal numbers as they are spelt, so that 0.1 + 0.2 is 0.3 and long ids
 * lose nothing. */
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
bool number_is_integer(Number number);
/* Adds a text that is the same for two numbers only if they are equal. */
void number_write_identity(Buffer *out, Number number);

/* About how many steps number_is_multiple takes. */
size_t number_division_cost(Number number, Number divisor);
/* The divisor is above 0. */
bool number_is_multiple(Number number, Number divisor);

enum {
    NUMBER_MOST_SPAN = 100000, /* decimal places that the terms of a distance may cover */
    NUMBER_SUM_PLACES = 400    /* digits on each side of the point of a sum's operand */
};

/* Tells whether `number` is at most `within` from `centre`. False beyond NUMBER_MOST_SPAN. */
bool number_check_distance(Number number, Number centre, Number within, bool *is_close);
/* The sum has as many decimals as the operand with more. NULL if an operand spells no number, or
 * one beyond NUMBER_SUM_PLACES. */
const Value *number_add(Arena *arena, const Value *left, const Value *right);
