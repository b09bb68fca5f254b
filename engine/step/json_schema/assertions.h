/* The keywords that judge a value without applying another schema. */
#pragma once

#include "step/json_schema/validation.h"

/* True too for any other keyword, and for a kind of value that the keyword is not about. */
bool assertion_holds(Validation *validation, const JsonSchema *schema, const SchemaRule *rule,
                     const Instance *instance);
/* Whether the schema has this boolean keyword, set to true. */
bool assertion_is_on(const JsonSchema *schema, Keyword keyword);
/* The operand of a keyword such as minItems. */
size_t assertion_count(const SchemaRule *rule);
/* Whether the operand of `type` has this name. */
bool assertion_names_type(const Value *types, const char *name);
