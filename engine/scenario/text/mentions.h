/* The variables that a text names. */
#pragma once

#include "base/value.h"

/* Finds the next `$name` or `${name` in shell text or a template, and moves `*text` past it. Of
 * `${env.NAME}` it gives `env.NAME`. */
bool text_next_variable(const char **text, Buffer *name);

typedef void NameVisitor(void *context, const char *name);
/* Visits the variables that any text in the value names, in functions' arguments too. */
void value_visit_variables(const Value *value, NameVisitor *visit, void *context);
