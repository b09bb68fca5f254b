/* PCRE2 patterns with bounded work. A byte that is not UTF-8 is one character. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

typedef struct Regex Regex;

typedef enum { REGEX_NO_MATCH, REGEX_MATCH, REGEX_TOO_COSTLY } RegexOutcome;

typedef struct Span {
    size_t start;
    size_t length;
} Span;

/* NULL, with the cause in `error`, for a bad pattern. With `by_line`, ^ and $ match at each
 * line too. */
Regex *regex_compile(const char *pattern, bool by_line, Buffer *error);
/* `found`, if given, gets the first group that took part, or else the whole match. */
RegexOutcome regex_find(Regex *regex, const char *text, size_t length, Span *found);
/* The same for the start of a longer text. Only a match that never looked at the cut counts, so
 * REGEX_NO_MATCH says nothing about the whole. */
RegexOutcome regex_find_in_cut(Regex *regex, const char *text, size_t length, Span *found);
void regex_free(Regex *regex);
