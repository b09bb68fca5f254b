/* The regular expressions of one option, such as -R or -FS. */
#pragma once

#include "base/regex.h"
#include "plan/plan.h"

typedef struct Patterns {
    TextList texts;
    const char *option;
    Diagnostics *diagnostics;
    VEC(Regex *) compiled;
} Patterns;

/* Reports each bad pattern as an error of `option`, and leaves it out. */
Patterns patterns_compile(TextList texts, const char *option, Diagnostics *diagnostics);
void patterns_free(Patterns *patterns);
/* Whether any pattern matches the name. A pattern with a slash is also tried on `scenario/name`. */
bool patterns_match(const Patterns *patterns, const Scenario *scenario, const char *name);
