/* The keywords of JSON Schema 2020-12 and OpenAPI 3.0, and what each takes. */
#pragma once

#include "base/value.h"

typedef enum {
    TAKES_ANYTHING,
    TAKES_TEXT,
    TAKES_BOOLEAN,
    TAKES_NUMBER,
    TAKES_BOUND, /* a number, or OpenAPI 3.0's boolean */
    TAKES_POSITIVE,
    TAKES_COUNT,
    TAKES_TYPES,
    TAKES_LIST,
    TAKES_NAMES,
    TAKES_NAMES_BY_NAME,
    TAKES_SCHEMA,
    TAKES_SCHEMAS,
    TAKES_SCHEMAS_BY_NAME
} KeywordOperand;

/* Keywords are applied in this order, so the two `unevaluated` ones follow all that check. */
#define SCHEMA_KEYWORDS(ROW)                                                                       \
    ROW(TYPE, "type", TYPES)                                                                       \
    ROW(CONST, "const", ANYTHING)                                                                  \
    ROW(ENUM, "enum", LIST)                                                                        \
    ROW(MULTIPLE_OF, "multipleOf", POSITIVE)                                                       \
    ROW(MINIMUM, "minimum", NUMBER)                                                                \
    ROW(MAXIMUM, "maximum", NUMBER)                                                                \
    ROW(EXCLUSIVE_MINIMUM, "exclusiveMinimum", BOUND)                                              \
    ROW(EXCLUSIVE_MAXIMUM, "exclusiveMaximum", BOUND)                                              \
    ROW(MIN_LENGTH, "minLength", COUNT)                                                            \
    ROW(MAX_LENGTH, "maxLength", COUNT)                                                            \
    ROW(PATTERN, "pattern", TEXT)                                                                  \
    ROW(MIN_ITEMS, "minItems", COUNT)                                                              \
    ROW(MAX_ITEMS, "maxItems", COUNT)                                                              \
    ROW(UNIQUE_ITEMS, "uniqueItems", BOOLEAN)                                                      \
    ROW(MIN_PROPERTIES, "minProperties", COUNT)                                                    \
    ROW(MAX_PROPERTIES, "maxProperties", COUNT)                                                    \
    ROW(REQUIRED, "required", NAMES)                                                               \
    ROW(DEPENDENT_REQUIRED, "dependentRequired", NAMES_BY_NAME)                                    \
    ROW(REF, "$ref", TEXT)                                                                         \
    ROW(ALL_OF, "allOf", SCHEMAS)                                                                  \
    ROW(ANY_OF, "anyOf", SCHEMAS)                                                                  \
    ROW(ONE_OF, "oneOf", SCHEMAS)                                                                  \
    ROW(NOT, "not", SCHEMA)                                                                        \
    ROW(IF, "if", SCHEMA)                                                                          \
    ROW(THEN, "then", SCHEMA)                                                                      \
    ROW(ELSE, "else", SCHEMA)                                                                      \
    ROW(DEPENDENT_SCHEMAS, "dependentSchemas", SCHEMAS_BY_NAME)                                    \
    ROW(PREFIX_ITEMS, "prefixItems", SCHEMAS)                                                      \
    ROW(ITEMS, "items", SCHEMA)                                                                    \
    ROW(CONTAINS, "contains", SCHEMA)                                                              \
    ROW(MIN_CONTAINS, "minContains", COUNT)                                                        \
    ROW(MAX_CONTAINS, "maxContains", COUNT)                                                        \
    ROW(PROPERTIES, "properties", SCHEMAS_BY_NAME)                                                 \
    ROW(PATTERN_PROPERTIES, "patternProperties", SCHEMAS_BY_NAME)                                  \
    ROW(ADDITIONAL_PROPERTIES, "additionalProperties", SCHEMA)                                     \
    ROW(PROPERTY_NAMES, "propertyNames", SCHEMA)                                                   \
    ROW(UNEVALUATED_ITEMS, "unevaluatedItems", SCHEMA)                                             \
    ROW(UNEVALUATED_PROPERTIES, "unevaluatedProperties", SCHEMA)                                   \
    ROW(NULLABLE, "nullable", BOOLEAN)                                                             \
    ROW(DIALECT, "$schema", TEXT)                                                                  \
    ROW(ID, "$id", TEXT)                                                                           \
    ROW(ANCHOR, "$anchor", TEXT)                                                                   \
    ROW(DYNAMIC_ANCHOR, "$dynamicAnchor", TEXT)                                                    \
    ROW(DEFS, "$defs", SCHEMAS_BY_NAME)                                                            \
    ROW(DEFINITIONS, "definitions", SCHEMAS_BY_NAME)                                               \
    ROW(TITLE, "title", TEXT)                                                                      \
    ROW(DESCRIPTION, "description", TEXT)                                                          \
    ROW(FORMAT, "format", TEXT)

#define AS_KEYWORD(id, name, operand) KEYWORD_##id,
typedef enum { SCHEMA_KEYWORDS(AS_KEYWORD) KEYWORD_COUNT } Keyword;
/* The keywords before this one can make a value invalid. */
#define KEYWORD_FIRST_PASSIVE KEYWORD_NULLABLE

/* KEYWORD_COUNT if there is none of that name. */
Keyword keyword_find(const char *name);
const char *keyword_name(Keyword keyword);
KeywordOperand keyword_operand(Keyword keyword);
/* What the keyword must be given instead, or NULL if `operand` suits it. Subschemas are not
 * looked into. */
const char *keyword_wants(Keyword keyword, const Value *operand);
/* Why a key of `schema` that is no keyword cannot be ignored, or NULL if it can. With `is_strict`,
 * only standard annotations and `x-` keys can. */
const char *keyword_refuse_unknown(Arena *arena, const Value *schema, const char *key,
                                   bool is_strict);
/* Whether the mapping has a keyword that can make a value invalid. */
bool keywords_check_something(const Value *schema);
