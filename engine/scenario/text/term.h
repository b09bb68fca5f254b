/* The syntax of a function's call in a template: `add(length(cart.items), 1)`. */
#pragma once

#include "base/value.h"

enum { TERM_MAX_DEPTH = 16 };

typedef enum { TERM_VARIABLE, TERM_LITERAL, TERM_CALL } TermKind;

typedef struct Term {
    TermKind kind;
    const char *name; /* of the function, or the variable's path */
    const Value *literal;
    const struct Term *arguments;
    size_t count;
} Term;

/* Whether the text starts with a name and an opening bracket. */
bool term_starts_call(const char *at, const char *end);
/* Reads the call at `*at`, and moves past it and any spaces. NULL if it is not well formed. */
const Term *term_read_call(Arena *arena, const char **at, const char *end);

typedef void PathVisitor(void *context, const char *path);
/* Visits each variable among the arguments, at any depth. `term` may be NULL. */
void term_visit_variables(const Term *term, PathVisitor *visit, void *context);
