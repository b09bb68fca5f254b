/* Reads the path `xpath["EXPRESSION"]`, and prepares the expression for libxml2. */
#pragma once

#include "step/variables/template.h"

typedef struct Expression {
    const char *text;   /* has $v0, $v1, ... in place of each ${...} and each text around one */
    ValueVec variables; /* their values; the caller frees the vector */
    bool has_index;     /* an [N] follows the path */
    int64_t index;
} Expression;

/* False, with `fault`, if the path has another form or a variable is undefined. Without a
 * scope, variables are not looked up. */
bool expression_read(Arena *arena, const Value *written, const Scope *scope, Expression *expression,
                     Fault *fault);

typedef enum { NAME_ELEMENT, NAME_ATTRIBUTE, NAME_FUNCTION } NameKind;
typedef struct Name {
    const char *text; /* with its prefix */
    size_t offset;    /* in the expression */
    int depth;        /* how many predicates are around it */
    NameKind kind;    /* a test such as text() counts as a function */
} Name;
typedef VEC(Name) NameVec;

/* The names in an expression's text, in order. The caller frees the vector. */
NameVec expression_names(Arena *arena, const char *text);
