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
        return unless(!is_list, "one schema");
    case TAKES_SCHEMA_OR_SCHEMAS:
        return NULL;
    case TAKES_SCHEMAS:
        return unless(is_list && operand->length, "a list of at least one schema");
    case TAKES_SCHEMAS_BY_NAME:
    case TAKES_NAMES_OR_SCHEMAS_BY_NAME:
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

bool keywords_turn_on(const Value *schema, const char *key) {
    const Value *operand = value_get(schema, key);
    bool is_on = false;
    return operand && value_to_bool(operand, &is_on) && is_on;
}

bool keywords_are_hidden(const Value *schema, Draft draft) {
    return (draft <= DRAFT_7 || draft == DRAFT_OPENAPI_3_0) && value_get_text(schema, "$ref");
}

bool keyword_applies(Keyword keyword, const Value *schema, Draft draft) {
    /* `dependencies` and the dynamic references count in any draft, since they have one meaning. */
    static const Draft since[KEYWORD_COUNT] = {[KEYWORD_CONST] = DRAFT_6,
                                               [KEYWORD_CONTAINS] = DRAFT_6,
                                               [KEYWORD_PROPERTY_NAMES] = DRAFT_6,
                                               [KEYWORD_IF] = DRAFT_7,
                                               [KEYWORD_THEN] = DRAFT_7,
                                               [KEYWORD_ELSE] = DRAFT_7,
                                               [KEYWORD_DEPENDENT_REQUIRED] = DRAFT_2019,
                                               [KEYWORD_DEPENDENT_SCHEMAS] = DRAFT_2019,
                                               [KEYWORD_MIN_CONTAINS] = DRAFT_2019,
                                               [KEYWORD_MAX_CONTAINS] = DRAFT_2019,
                                               [KEYWORD_UNEVALUATED_ITEMS] = DRAFT_2019,
                                               [KEYWORD_UNEVALUATED_PROPERTIES] = DRAFT_2019,
                                               [KEYWORD_PREFIX_ITEMS] = DRAFT_2020};
    return draft >= since[keyword] && (keyword == KEYWORD_REF || keyword >= KEYWORD_FIRST_PASSIVE ||
                                       !keywords_are_hidden(schema, draft));
}

static const Value *respell_number(Arena *arena, const Value *value) {
    const char *sign = value->text[0] == '-' ? "-" : "";
    const char *digits = value->text + (*sign || value->text[0] == '+');
    int whole = (int)strspn(digits, "0123456789");
    const char *rest = digits + whole;
    bool has_fraction = *rest == '.' && rest[1] >= '0' && rest[1] <= '9';
    const char *text = arena_format(arena, "%s%s%.*s%s", sign, whole ? "" : "0", whole, digits,
                                    rest + (*rest == '.' && !has_fraction));
    return (whole || has_fraction) && value_kind_of_plain(text, strlen(text)) == VALUE_NUMBER
               ? value_scalar(arena, VALUE_NUMBER, text, strlen(text))
               : value;
}

const Value *keyword_respell(Arena *arena, Keyword keyword, const Value *operand) {
    KeywordOperand takes = keyword_operand(keyword);
    bool is_data = keyword == KEYWORD_CONST || keyword == KEYWORD_ENUM;
    if (is_data && !value_is_scalar(operand)) {
        ValueVec items = {0};
        for (size_t i = 0; i < value_slot_count(operand); i++) {
            bool is_key = operand->kind == VALUE_MAP && i % 2 == 0;
            const Value *item = operand->items[i];
            VEC_PUSH(items, is_key ? item : keyword_respell(arena, keyword, item));
        }
        return value_finish(arena, operand->kind, &items);
    }
    if (operand->kind != VALUE_TEXT || operand->style != VALUE_PLAIN)
        return operand;
    /* In data, +1 stays text: it is more often a name or a dialling code. */
    bool is_numeric = is_data ? strchr(operand->text, '.') != NULL
                              : takes >= TAKES_NUMBER && takes <= TAKES_COUNT;
    return is_numeric ? respell_number(arena, operand) : operand;
}

const char *keyword_doubt_unknown(Arena *arena, const Value *schema, const char *key,
                                  bool is_strict) {
    static const char *const annotations[] = {"$comment",        "$vocabulary",
                                              "default",         "deprecated",
                                              "examples",        "example",
                                              "readOnly",        "writeOnly",
                                              "contentEncoding", "contentMediaType",
                                              "contentSchema",   "discriminator",
                                              "externalDocs",    "xml"};
    if (text_starts_with(key, "x-") || is_among(key, annotations, COUNT_OF(annotations)))
        return NULL;
    /* Draft 4's `id` is near `if` by chance. */
    Suggestion suggestion = {.wanted = key};
    for (Keyword keyword = 0; !text_equal(key, "id") && keyword <= KEYWORD_NULLABLE; keyword++)
        suggestion_consider(&suggestion, keyword_name(keyword));
    if (suggestion.best)
        return arena_format(arena, "'%s' is not a keyword; did you mean '%s'?", key,
                            suggestion.best);
    if (is_strict || keywords_check_something(value_get(schema, key)))
        return arena_format(arena, "'%s' is not a keyword, so it would check nothing", key);
    return NULL;
}
