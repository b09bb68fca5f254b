/* Characters that word processors and web pages put in place of plain ones. */
#pragma once

#include "scenario/text/reader.h"

typedef enum {
    LOOKS_LIKE_ITSELF,
    LOOKS_LIKE_SPACE,
    LOOKS_LIKE_NOTHING,
    LOOKS_LIKE_QUOTE,
    LOOKS_LIKE_DASH
} Look;

typedef struct Character {
    uint32_t code; /* 0 for a byte that is not UTF-8 */
    size_t size;   /* at least 1 */
    Look look;
} Character;

/* `at` must be before `end`. */
Character character_at(const char *at, const char *end);
/* The first that does not look like itself, or NULL. */
const char *find_lookalike(const char *at, const char *end);
/* Names the lookalike at `at`, and how to mend it. `role` completes "a no-break space ...". */
void report_lookalike(const Reader *reader, Severity severity, Place place, const char *at,
                      const char *role);

/* The place of `to`, given that of `from`, which is not after it. */
Place place_after(Place place, const char *from, const char *to);
/* Reports the first byte that is not UTF-8, or control character; false if there is one. */
bool characters_check(const Reader *reader);
/* Adds a note to each error so far whose line has a lookalike that no message points out. */
void lookalikes_explain_errors(Arena *arena, Diagnostics *diagnostics);
