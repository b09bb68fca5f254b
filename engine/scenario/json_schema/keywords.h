/* The keywords of JSON Schema and OpenAPI, what each takes, and which drafts have it. */
#pragma once

#include "base/value.h"

/* The last two take the keywords of every draft. */
typedef enum {
    DRAFT_4,
    DRAFT_6,
    DRAFT_7,
    DRAFT_2019,
    DRAFT_2020,
    DRAFT_OPENAPI_3_0,
    DRAFT_UNNAMED
} Draft;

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
    TAKES_SCHEMA_OR_SCHEMAS,
    TAKES_SCHEMAS_BY_NAME,
    TAKES_NAMES_OR_SCHEMAS_BY_NAME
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
    ROW(DYNAMIC_REF, "$dynamicRef", TEXT)                                                          \
    ROW(RECURSIVE_REF, "$recursiveRef", TEXT)                                                      \
    ROW(ALL_OF, "allOf", SCHEMAS)                                                                  \
    ROW(ANY_OF, "anyOf", SCHEMAS)                                                                  \
    ROW(ONE_OF, "oneOf", SCHEMAS)                                                                  \
    ROW(NOT, "not", SCHEMA)                                                                        \
    ROW(IF, "if", SCHEMA)                                                                          \
    ROW(THEN, "then", SCHEMA)                                                                      \
    ROW(ELSE, "else", SCHEMA)                                                                      \
    ROW(DEPENDENT_SCHEMAS, "dependentSchemas", SCHEMAS_BY_NAME)                                    \
    ROW(DEPENDENCIES, "dependencies", NAMES_OR_SCHEMAS_BY_NAME)                                    \
    ROW(PREFIX_ITEMS, "prefixItems", SCHEMAS)                                                      \
    ROW(ITEMS, "items", SCHEMA_OR_SCHEMAS)                                                         \
    ROW(ADDITIONAL_ITEMS, "additionalItems", SCHEMA)                                               \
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
    ROW(RECURSIVE_ANCHOR, "$recursiveAnchor", BOOLEAN)                                             \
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
/* Whether the keyword counts in `schema`: the draft has it, and no $ref beside it hides it. */
bool keyword_applies(Keyword keyword, const Value *schema, Draft draft);
/* Whether the draft ignores what stands beside a $ref, and `schema` has one. */
bool keywords_are_hidden(const Value *schema, Draft draft);
/* Why a key of `schema` that is no keyword looks like a slip, or NULL if it does not. With
 * `is_strict`, all do but standard annotations and `x-` keys. */
const char *keyword_doubt_unknown(Arena *arena, const Value *schema, const char *key,
                                  bool is_strict);
/* Whether the mapping has a keyword that can make a value invalid. */
bool keywords_check_something(const Value *schema);
/* Whether the schema has this key, set to true. */
bool keywords_turn_on(const Value *schema, const char *key);
/* The operand with YAML's other spellings of numbers, such as .01, as JSON spells them. */
const Value *keyword_respell(Arena *arena, Keyword keyword, const Value *operand);
