/* -R, -E, --tag and --exclude-tag. */
#pragma once

#include "base/regex.h"
#include "plan/select/tag_expression.h"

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

typedef struct Filter {
    const Selection *selection;
    Patterns included, excluded;
    TagExpression tags, excluded_tags;
} Filter;

Filter filter_make(const Selection *selection, const Suite *suite, Diagnostics *diagnostics);
void filter_free(Filter *filter);
bool filter_keeps(const Filter *filter, const Scenario *scenario, const Scene *scene);

/* Takes the next name off a comma-separated list, trimmed. False at the end. */
bool names_next(const char **list, Buffer *name);
