/* The state of one validation, and the keywords that judge a value without applying another
 * schema. */
#pragma once

#include "scenario/json_schema/compile.h"

/* A value under validation, and the way to it. */
typedef struct Instance {
    const Value *value;
    const struct Instance *parent; /* NULL for the whole value */
    const Value *key;              /* NULL in a list */
    size_t index;
    const JsonSchema *whole; /* the outermost schema that includes the present one, or NULL */
} Instance;

/* The dynamic anchors of the schemas that are being applied, the innermost first. */
typedef struct DynamicScope {
    const DynamicAnchor *anchors;
    const struct DynamicScope *outer;
} DynamicScope;

enum { VALIDATION_MOST_DEPTH = 1000, VALIDATION_SHOWN_FAILURES = 5 };

typedef struct Validation {
    const char *path; /* of the whole value */
    size_t work_left;
    int64_t pattern_micros;
    size_t depth;
    const DynamicScope *scope;
    bool is_quiet;       /* within an alternative or a condition, whose failure is none yet */
    const char *problem; /* why there can be no verdict */
    size_t failure_count;
    Buffer failures;
} Validation;

/* False once there is a problem, as there is when the work is used up. */
bool validation_spend(Validation *validation, size_t work);
bool validation_search(Validation *validation, Regex *pattern, const Value *text);
/* Notes that a keyword failed, or for KEYWORD_COUNT the schema `false`. Returns false. The words
 * must hold a value whole or not at all, so that secrets can be masked. */
bool validation_fail(Validation *validation, const JsonSchema *schema, Keyword keyword,
                     const Instance *instance, const char *format, ...) PRINTF_LIKE(5, 6);

/* True too for any other keyword, and for a kind of value that the keyword is not about. */
bool assertion_holds(Validation *validation, const JsonSchema *schema, const SchemaRule *rule,
                     const Instance *instance);
/* Whether the schema has this boolean keyword, set to true. */
bool assertion_is_on(const JsonSchema *schema, Keyword keyword);
/* The operand of a keyword such as minItems. */
size_t assertion_count(const SchemaRule *rule);
/* Whether the operand of `type` has this name. */
bool assertion_names_type(const Value *types, const char *name);
