/* Translates CMake's regular expressions to PCRE2. */
#pragma once

#include "base/value.h"

/* Adds the PCRE2 form of a pattern in CMake's dialect, and sets `*has_dot` if it
 * needs (?s) before it. Returns why CMake refuses the pattern, having added nothing, or NULL. */
const char *import_regex(Buffer *out, const char *pattern, bool *has_dot);
