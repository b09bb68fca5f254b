/* -R, -E, --tag and --exclude-tag. */
#pragma once

#include "plan/patterns.h"
#include "plan/select/tag_expression.h"

typedef struct Filter {
    const Selection *selection;
    Patterns included, excluded;
    TagExpression tags, excluded_tags;
} Filter;

Filter filter_make(const Selection *selection, const Suite *suite, Diagnostics *diagnostics);
void filter_free(Filter *filter);
bool filter_keeps(const Filter *filter, const Scenario *scenario, const Scene *scene);
