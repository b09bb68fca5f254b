/* Warnings about valid text that probably does not say what its writer meant. */
#pragma once

#include "scenario/text/reader.h"

/* A scalar as it stands in the file. */
typedef struct Written {
    const Value *value;
    const char *start;
    const char *end;
    bool is_key;
    bool is_in_flow;       /* inside { } or [ ] */
    const Value *previous; /* in a mapping, a value's key or the value before a key; else NULL */
} Written;

/* Of invisible characters and curly quotes. */
void slips_check_characters(const Reader *reader, const Written *written);
/* Of unquoted text that a `#` or a comma cut short. */
void slips_check_cuts(const Reader *reader, const Written *written);
/* Of the first invisible character in the source that ends a line for YAML alone. */
void slips_check_breaks(const Reader *reader);

/* Of `{?foo: bar}`, `[?x]` and `&an:chor`. It looks only at the edge of the scalar. */
void misreads_check(const Reader *reader, const Written *written);
