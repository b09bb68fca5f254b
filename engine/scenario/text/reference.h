/* The syntax of `${name}`, `${function(name)}` and `${name:-default}`. */
#pragma once

#include "base/arena.h"
#include "scenario/text/reader.h"
#include "scenario/text/term.h"

#include <stdbool.h>

/* A variable, and all that one expansion puts in, is at most this large. */
enum { VARIABLE_LIMIT_MIB = LIMIT_VARIABLE_MIB, VARIABLE_LIMIT = VARIABLE_LIMIT_MIB * 1024 * 1024 };

typedef struct Reference {
    const char *name;     /* or a path; a copy in the arena */
    const char *fallback; /* the default, up to `close`; NULL if none */
    const char *close;    /* the closing brace */
    const Term *call;     /* NULL unless the name also reads as a call */
} Reference;

/* The next `${` before `end`, or NULL. `is_escaped` tells whether it ends a `$${`. */
const char *reference_find(const char *at, const char *end, bool *is_escaped);
/* Reads the reference whose `${` is at `open`. False if it is not closed. */
bool reference_parse(Arena *arena, const char *open, const char *end, Reference *reference);
/* Whether any text in the value, the keys of mappings too, has a `${`. */
bool holds_template(const Value *value);
