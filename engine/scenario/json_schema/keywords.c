#include "scenario/json_schema/keywords.h"

#include "base/text.h"

#include <string.h>

#define AS_ROW(id, name, operand) {name, TAKES_##operand},
static const struct {
    const char *name;
    KeywordOperand operand;
} keywords[] = {SCHEMA_KEYWORDS(AS_ROW)};

Keyword keyword_find(const char *name) {
    Keyword keyword = 0;
    while (keyword < KEYWORD_COUNT && strcmp(keywords[keyword].name, name) != 0)
        keyword++;
    return keyword;
}

const char *keyword_name(Keyword keyword) {
    return keywords[keyword].name;
}

KeywordOperand keyword_operand(Keyword keyword) {
    return keywords[keyword].operand;
}

/* Text that spells a number counts, because captured variables are text. */
static bool is_number(const Value *value) {
    return value_is_scalar(value) &&
           value_kind_of_plain(value->text, value->length) == VALUE_NUMBER;
}

static bool is_positive(const Value *value) {
    return is_number(value) && value->text[0] != '-' &&
           strcspn(value->text, "123456789") < strcspn(value->text, "eE");
}

static bool is_count(const Value *value) {
    double count = is_number(value) ? strtod(value->text, NULL) : -1;
    return count >= 0x1p53 || (count >= 0 && count <= (double)(int64_t)count);
}

static bool is_among(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (text_equal(names[i], name))
            return true;
    return false;
}

static bool is_type(const Value *value) {
    static const char *const types[] = {"null",   "boolean", "number", "integer",
                                        "string", "array",   "object"};
    return value_is_scalar(value) && is_among(value->text, types, COUNT_OF(types));
}

static bool is_collection_of(const Value *value, ValueKind kind, bool (*suits)(const Value *)) {
    for (size_t i = 0; value->kind == kind && i < value->length; i++)
        if (!suits(kind == VALUE_MAP ? value_at(value, i) : value->items[i]))
            return false;
    return value->kind == kind;
}

static bool is_names(const Value *value) {
    return is_collection_of(value, VALUE_LIST, value_is_scalar);
}

static const char *unless(bool suits, const char *wanted) {
    return suits ? NULL : wanted;
}

const char *keyword_wants(Keyword keyword, const Value *operand) {
    bool is_boolean = value_to_bool(operand, &(bool){false});
    bool is_list = operand->kind == VALUE_LIST;
    switch (keyword_operand(keyword)) {
    case TAKES_ANYTHING:
        return NULL;
    case TAKES_TEXT:
        return unless(value_is_scalar(operand) &&
                          (operand->kind != VALUE_NULL || keyword >= KEYWORD_TITLE),
                      "text (in YAML, quote what starts with '#' or '[')");
    case TAKES_BOOLEAN:
        return unless(is_boolean, "true or false");
    case TAKES_NUMBER:
        return unless(is_number(operand), "a number");
    case TAKES_BOUND:
        return unless(is_number(operand) || is_boolean, "a number");
    case TAKES_POSITIVE:
        return unless(is_positive(operand), "a number above 0");
    case TAKES_COUNT:
        return unless(is_count(operand), "a whole number, 0 or more");
    case TAKES_TYPES:
        return unless(is_type(operand) ||
                          (operand->length && is_collection_of(operand, VALUE_LIST, is_type)),
                      "null, boolean, number, integer, string, array or object, or a list of them");
    case TAKES_LIST:
        return unless(is_list, "a list");
    case TAKES_NAMES:
        return unless(is_names(operand), "a list of names");
    case TAKES_NAMES_BY_NAME:
        return unless(is_collection_of(operand, VALUE_MAP, is_names),
                      "a mapping to lists of names");
    case TAKES_SCHEMA:
        return unless(!is_list, keyword == KEYWORD_ITEMS
                                    ? "one schema; a list goes in 'prefixItems'"
                                    : "one schema");
    case TAKES_SCHEMAS:
        return unless(is_list && operand->length, "a list of at least one schema");
    case TAKES_SCHEMAS_BY_NAME:
        return unless(operand->kind == VALUE_MAP, "a mapping of schemas");
    }
    return NULL;
}

bool keywords_check_something(const Value *schema) {
    for (size_t i = 0; schema->kind == VALUE_MAP && i < schema->length; i++)
        if (keyword_find(value_key_at(schema, i)->text) < KEYWORD_FIRST_PASSIVE)
            return true;
    return false;
}

const char *keyword_refuse_unknown(Arena *arena, const Value *schema, const char *key,
                                   bool is_strict) {
    static const char *const annotations[] = {"$comment",        "$vocabulary",
                                              "default",         "deprecated",
                                              "examples",        "example",
                                              "readOnly",        "writeOnly",
                                              "contentEncoding", "contentMediaType",
                                              "contentSchema",   "discriminator",
                                              "externalDocs",    "xml"};
    static const char *const refused[][2] = {
        {"$dynamicRef", "is not supported; use '$ref'"},
        {"$recursiveRef", "is not supported; use '$ref'"},
        {"additionalItems", "is from an older draft; use 'prefixItems' and 'items'"},
        {"dependencies", "is from an older draft; use 'dependentRequired' or 'dependentSchemas'"},
        {"openapi",
         "marks a whole OpenAPI document; add a pointer such as #/components/schemas/NAME"},
        {"swagger", "marks a whole OpenAPI document; add a pointer such as #/definitions/NAME"}};
    if (text_starts_with(key, "x-") || is_among(key, annotations, COUNT_OF(annotations)))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        if (text_equal(refused[i][0], key))
            return arena_format(arena, "'%s' %s", key, refused[i][1]);
    /* Draft 4's `id` is near `if` by chance. */
    Suggestion suggestion = {.wanted = key};
    for (Keyword keyword = 0; !text_equal(key, "id") && keyword <= KEYWORD_NULLABLE; keyword++)
        suggestion_consider(&suggestion, keyword_name(keyword));
    if (suggestion.best)
        return arena_format(arena, "'%s' is not a keyword; did you mean '%s'?", key,
                            suggestion.best);
    const Value *operand = value_get(schema, key);
    if (is_strict || keywords_check_something(operand) ||
        (!value_is_scalar(operand) && !keywords_check_something(schema)))
        return arena_format(arena, "'%s' is not a keyword, so it would check nothing", key);
    return NULL;
}
