/* JSON Schema's patterns, which are ECMAScript's, on PCRE2. */
#pragma once

#include "base/regex.h"
#include "base/value.h"

/* As regex_compile, but what both dialects can spell has ECMAScript's meaning. */
Regex *ecma_pattern_compile(const Value *pattern, Buffer *error);
