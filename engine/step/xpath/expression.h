/* Reads the path `xpath["EXPRESSION"]`, and prepares the expression for libxml2. */
#pragma once

#include "step/variables/template.h"

typedef struct Expression {
    const char *text;   /* has $v0, $v1, ... in place of each ${...} and each text around one */
    ValueVec variables; /* their values; the caller frees the vector */
    bool has_index;     /* an [N] follows the path */
    int64_t index;
} Expression;

/* False, with `fault`, if the path has another form or a variable is undefined. */
bool expression_read(Arena *arena, const Value *written, const Scope *scope, Expression *expression,
                     Fault *fault);
/* Turns each element name without a prefix into `*[FUNCTION()='NAME']`. In XPath 1.0 such a name
 * would miss every element in a default namespace. */
const char *expression_compare_names(Arena *arena, const char *text, const char *function);
