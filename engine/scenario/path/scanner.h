/* The tokens of RFC 9535. The first error is kept, and after it nothing more is read. */
#pragma once

#include "scenario/path/source.h"

typedef struct Scanner {
    Arena *arena;
    const PathSource *source;
    const char *at;
    size_t next_variable;
    int depth;
    const char *error; /* NULL while there is none */
    const char *error_at;
} Scanner;

/* Returns NULL, for the caller to return. */
void *scan_fail(Scanner *scanner, const char *error);
void scan_space(Scanner *scanner);
/* Takes `token` if it is next. */
bool scan_take(Scanner *scanner, const char *token);
/* The same after white space, which stays if the token does not follow. */
bool scan_take_spaced(Scanner *scanner, const char *token);

/* Each takes its token if one starts here, and otherwise gives NULL or false. */
const Value *scan_variable(Scanner *scanner);
const Value *scan_string(Scanner *scanner);
const Value *scan_name(Scanner *scanner);
const Value *scan_number(Scanner *scanner);
bool scan_integer(Scanner *scanner, int64_t *number);
