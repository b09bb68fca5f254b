/* I-Regexp (RFC 9485), the patterns of match() and search(), translated for PCRE2. */
#pragma once

#include "base/regex.h"

/* With `is_whole` the pattern must match all of a text. NULL if it is not I-Regexp, or if it is
 * but PCRE2 refuses it; `is_valid` tells which. A NUL must follow the pattern. */
Regex *iregexp_compile(const char *pattern, size_t length, bool is_whole, bool *is_valid);
