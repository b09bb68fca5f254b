/* What --tag and --exclude-tag take: `smoke`, `smoke,api` or `(smoke and not slow) or api`. */
#pragma once

#include "plan/plan.h"

typedef struct TagNode TagNode;

typedef struct TagExpression {
    Arena arena;
    const TagNode *root; /* NULL matches nothing */
} TagExpression;

/* The expression holds if any of the texts does. A tag that the suite has is never taken for
 * syntax, and a text without spaces that is no expression is a tag. Each bad text is reported as an
 * error of `option`. */
TagExpression tag_expression_compile(TextList texts, const char *option, const Suite *suite,
                                     Diagnostics *diagnostics);
bool tag_expression_holds(const TagExpression *expression, const Scenario *scenario,
                          const Scene *scene);
void tag_expression_free(TagExpression *expression);

/* Takes the next name off a comma-separated list, trimmed. False at the end. */
bool names_next(const char **list, Buffer *name);
