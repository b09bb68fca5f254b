#include "step/json_schema/assertions.h"

#include "base/clock.h"
#include "base/json.h"
#include "step/value/number.h"
#include "step/value/path.h"

#include <string.h>

bool validation_spend(Validation *validation, size_t work) {
    if (work <= validation->work_left)
        validation->work_left -= work;
    else if (!validation->problem)
        validation->problem = "the schema passed its work limit";
    return !validation->problem;
}

bool validation_search(Validation *validation, Regex *pattern, const Value *text) {
    if (!validation_spend(validation, 1 + text->length / 16))
        return false;
    Micros start = clock_monotonic();
    RegexOutcome outcome = regex_find(pattern, text->text, text->length, NULL);
    validation->pattern_micros += clock_monotonic() - start;
    if (outcome == REGEX_TOO_COSTLY || validation->pattern_micros > 10 * SECOND)
        validation->problem = "a pattern of the schema passed its work limit";
    return outcome == REGEX_MATCH;
}

static void write_path(Buffer *out, const char *root, const Instance *instance) {
    if (!instance->parent) {
        buffer_add_text(out, root);
        return;
    }
    write_path(out, root, instance->parent);
    if (instance->key)
        path_write_key(out, instance->key);
    else
        buffer_format(out, "[%zu]", instance->index);
}

bool validation_fail(Validation *validation, const JsonSchema *schema, Keyword keyword,
                     const Instance *instance, const char *format, ...) {
    enum { LONGEST_SHOWN = 60 };
    if (validation->is_quiet || ++validation->failure_count > VALIDATION_SHOWN_FAILURES)
        return false;
    Buffer *out = &validation->failures;
    buffer_add_text(out, out->length ? "; " : "");
    write_path(out, validation->path, instance);
    if (value_is_scalar(instance->value) && instance->value->length <= LONGEST_SHOWN) {
        buffer_add_text(out, " = ");
        json_write(out, instance->value);
    }
    buffer_add_char(out, ' ');
    BUFFER_FORMAT_ARGUMENTS(out, format);
    bool is_keyword = keyword != KEYWORD_COUNT;
    buffer_format(out, " (%s%s%s)", schema->part->location, is_keyword ? "/" : "",
                  is_keyword ? keyword_name(keyword) : "");
    return false;
}

static void write_identity(Buffer *out, const Value *value);

static void write_text(Buffer *out, const Value *text) {
    buffer_add_char(out, '"');
    for (size_t i = 0; i < text->length; i++) {
        char byte = text->text[i];
        if (!byte || byte == '"' || byte == '\\')
            buffer_add_char(out, '\\');
        buffer_add_char(out, (char)(byte ? byte : '0'));
    }
    buffer_add_char(out, '"');
}

static void write_mapping(Buffer *out, const Value *map) {
    size_t entry_size = 2 * sizeof(const Value *);
    const Value **entries = (const Value **)xcalloc(map->length + 1, entry_size);
    for (size_t i = 0; i < 2 * (size_t)map->length; i++)
        entries[i] = map->items[i];
    qsort((void *)entries, map->length, entry_size, value_compare_keys);
    buffer_add_char(out, '{');
    for (size_t i = 0; i < map->length; i++) {
        write_text(out, entries[2 * i]);
        write_identity(out, entries[2 * i + 1]);
    }
    buffer_add_char(out, '}');
    free((void *)entries);
}

/* Adds a text without NULs that is the same for two values only if they are equal. */
static void write_identity(Buffer *out, const Value *value) {
    Number number;
    if (value->kind == VALUE_MAP) {
        write_mapping(out, value);
    } else if (value->kind == VALUE_LIST) {
        buffer_add_char(out, '[');
        for (size_t i = 0; i < value->length; i++)
            write_identity(out, value->items[i]);
        buffer_add_char(out, ']');
    } else if (value->kind == VALUE_NUMBER && number_read(value, &number)) {
        number_write_identity(out, number);
    } else if (value->kind == VALUE_BOOL) {
        buffer_add_char(out, value->text[0]);
    } else if (value->kind == VALUE_NULL ||
               (value->style == VALUE_PLAIN && value_is_blank(value))) {
        buffer_add_char(out, 'n');
    } else {
        write_text(out, value);
    }
}

typedef struct Assertion {
    Validation *validation;
    const JsonSchema *schema;
    const SchemaRule *rule;
    const Instance *instance;
} Assertion;

#define FAIL(it, ...)                                                                              \
    validation_fail((it)->validation, (it)->schema, (it)->rule->keyword, (it)->instance,           \
                    __VA_ARGS__)

bool assertion_is_on(const JsonSchema *schema, Keyword keyword) {
    bool is_on = false;
    return schema->rules[keyword] && value_to_bool(schema->rules[keyword]->operand, &is_on) &&
           is_on;
}

size_t assertion_count(const SchemaRule *rule) {
    double count = strtod(rule->operand->text, NULL);
    return count < 0x1p53 ? (size_t)count : SIZE_MAX;
}

bool assertion_names_type(const Value *types, const char *name) {
    for (size_t i = 0; types->kind == VALUE_LIST && i < types->length; i++)
        if (text_equal(types->items[i]->text, name))
            return true;
    return value_is_scalar(types) && text_equal(types->text, name);
}

/* Fails with the keyword, and its operand if that is short. */
static bool fail_keyword(const Assertion *it, const char *remark) {
    enum { LONGEST_SHOWN = 100 };
    const Validation *validation = it->validation;
    Buffer operand = {0};
    if (!validation->is_quiet && validation->failure_count < VALIDATION_SHOWN_FAILURES)
        json_write(&operand, it->rule->operand);
    bool is_shown = operand.length <= LONGEST_SHOWN;
    FAIL(it, "fails %s%s%s%s", keyword_name(it->rule->keyword), is_shown ? ": " : "",
         is_shown ? buffer_text(&operand) : "", remark);
    buffer_free(&operand);
    return false;
}

static bool check_type(const Assertion *it) {
    static const char *const names[] = {"null", "boolean", "number", "string", "array", "object"};
    const Value *value = it->instance->value;
    Number number;
    return assertion_names_type(it->rule->operand, names[value->kind]) ||
           (value->kind == VALUE_NUMBER && assertion_names_type(it->rule->operand, "integer") &&
            number_read(value, &number) && number_is_integer(number)) ||
           fail_keyword(it, value->kind == VALUE_LIST  ? ", as an array"
                            : value->kind == VALUE_MAP ? ", as an object"
                                                       : "");
}

static Buffer identity_of(Validation *validation, const Value *value) {
    Buffer identity = {0};
    write_identity(&identity, value);
    validation_spend(validation, 1 + identity.length / 2);
    return identity;
}

static bool check_among(const Assertion *it, const Value *const *allowed, size_t count) {
    Buffer actual = identity_of(it->validation, it->instance->value);
    bool is_found = false;
    for (size_t i = 0; i < count && !is_found && !it->validation->problem; i++) {
        Buffer candidate = identity_of(it->validation, allowed[i]);
        is_found = text_equal(actual.data, candidate.data);
        buffer_free(&candidate);
    }
    buffer_free(&actual);
    return is_found || fail_keyword(it, "");
}

static bool check_number(const Assertion *it) {
    Keyword keyword = it->rule->keyword;
    Number actual;
    Number operand;
    /* An operand that is no number is a boolean, which counts with `minimum` or `maximum`. */
    if (!number_read(it->rule->operand, &operand))
        return true;
    if (!number_read(it->instance->value, &actual)) {
        it->validation->problem = "the value has a number that is not finite";
        return false;
    }
    if (keyword == KEYWORD_MULTIPLE_OF)
        return validation_spend(it->validation, number_division_cost(actual, operand)) &&
               (number_is_multiple(actual, operand) || fail_keyword(it, ""));
    bool is_lower = keyword == KEYWORD_MINIMUM || keyword == KEYWORD_EXCLUSIVE_MINIMUM;
    Keyword exclusive = is_lower ? KEYWORD_EXCLUSIVE_MINIMUM : KEYWORD_EXCLUSIVE_MAXIMUM;
    bool is_made_exclusive = assertion_is_on(it->schema, exclusive);
    int margin = number_compare(actual, operand) * (is_lower ? 1 : -1);
    return margin > 0 || (margin == 0 && keyword != exclusive && !is_made_exclusive) ||
           fail_keyword(it, is_made_exclusive ? ", exclusive" : "");
}

static bool check_size(const Assertion *it, bool is_lower) {
    const Value *value = it->instance->value;
    size_t size = value->length;
    if (value->kind == VALUE_TEXT) {
        validation_spend(it->validation, size / 8);
        size = 0;
        for (size_t at = 0; at < value->length; size++) {
            size_t bytes = utf8_decode(value->text + at, value->length - at, NULL);
            at += bytes ? bytes : 1;
        }
    }
    size_t bound = assertion_count(it->rule);
    return (is_lower ? size >= bound : size <= bound) ||
           FAIL(it, "fails %s: %s, with %zu", keyword_name(it->rule->keyword),
                it->rule->operand->text, size);
}

static bool check_unique(const Assertion *it) {
    const Value *list = it->instance->value;
    Arena arena = {0};
    Map seen = {0};
    bool is_unique = true;
    for (size_t i = 0; is_unique && i < list->length && !it->validation->problem; i++) {
        Buffer identity = identity_of(it->validation, list->items[i]);
        void **first = map_slot(&seen, buffer_finish(&identity, &arena));
        if (*first)
            is_unique = FAIL(it, "fails uniqueItems: [%zu] repeats [%zu]", i, (size_t)*first - 1);
        *first = map_number(i + 1);
    }
    map_free(&seen);
    arena_free(&arena);
    return is_unique;
}

static bool has_key(const Assertion *it, const Value *name) {
    const Value *map = it->instance->value;
    return validation_spend(it->validation,
                            1 + (size_t)map->length * (1 + name->length / 64) / 4) &&
           value_get(map, name->text);
}

/* Whether the schema, or one that it includes, marks its property `name` as writeOnly, or with no
 * name, itself. */
static bool is_write_only(Validation *validation, const JsonSchema *schema, const char *name,
                          size_t depth) {
    enum { MOST_DEPTH = 20 };
    if (!schema || depth > MOST_DEPTH || !validation_spend(validation, 1))
        return false;
    const SchemaRule *properties = schema->rules[KEYWORD_PROPERTIES];
    const SchemaRule *reference = schema->rules[KEYWORD_REF];
    const SchemaRule *all = schema->rules[KEYWORD_ALL_OF];
    bool is_marked =
        name ? properties &&
                   is_write_only(validation, map_get(&properties->names, name), NULL, depth)
             : keywords_turn_on(schema->part->value, "writeOnly");
    for (size_t i = 0; all && !is_marked && i < all->operand->length; i++)
        is_marked = is_write_only(validation, all->schemas[i], name, depth + 1);
    return is_marked ||
           (reference && is_write_only(validation, reference->schemas[0], name, depth + 1));
}

static bool may_be_absent(const Assertion *it, const char *name) {
    return it->schema->part->is_in_openapi &&
           (is_write_only(it->validation, it->schema, name, 0) ||
            is_write_only(it->validation, it->instance->whole, name, 0));
}

static bool check_required(const Assertion *it, const Value *names) {
    bool holds = true;
    for (size_t i = 0; i < names->length && !it->validation->problem; i++)
        if (!has_key(it, names->items[i]) && !may_be_absent(it, names->items[i]->text))
            holds = FAIL(it, "lacks the required '%s'", names->items[i]->text);
    return holds;
}

static bool check_dependent_required(const Assertion *it) {
    const Value *operand = it->rule->operand;
    bool holds = true;
    for (size_t i = 0; i < operand->length; i++)
        if (value_at(operand, i)->kind == VALUE_LIST && has_key(it, value_key_at(operand, i)))
            holds &= check_required(it, value_at(operand, i));
    return holds;
}

bool assertion_holds(Validation *validation, const JsonSchema *schema, const SchemaRule *rule,
                     const Instance *instance) {
    const Assertion *it = &(Assertion){validation, schema, rule, instance};
    const Value *value = instance->value;
    Keyword keyword = rule->keyword;
    size_t read = (size_t)rule->operand->length + (value->kind == VALUE_NUMBER ? value->length : 0);
    if (!validation_spend(validation, 1 + read / 4))
        return false;
    switch (keyword) {
    case KEYWORD_TYPE:
        return check_type(it);
    case KEYWORD_CONST:
        return check_among(it, &rule->operand, 1);
    case KEYWORD_ENUM:
        return check_among(it, rule->operand->items, rule->operand->length);
    case KEYWORD_MULTIPLE_OF:
    case KEYWORD_MINIMUM:
    case KEYWORD_MAXIMUM:
    case KEYWORD_EXCLUSIVE_MINIMUM:
    case KEYWORD_EXCLUSIVE_MAXIMUM:
        return value->kind != VALUE_NUMBER || check_number(it);
    case KEYWORD_MIN_LENGTH:
    case KEYWORD_MAX_LENGTH:
        return value->kind != VALUE_TEXT || check_size(it, keyword == KEYWORD_MIN_LENGTH);
    case KEYWORD_PATTERN:
        return value->kind != VALUE_TEXT ||
               validation_search(validation, rule->patterns[0], value) || fail_keyword(it, "");
    case KEYWORD_MIN_ITEMS:
    case KEYWORD_MAX_ITEMS:
        return value->kind != VALUE_LIST || check_size(it, keyword == KEYWORD_MIN_ITEMS);
    case KEYWORD_UNIQUE_ITEMS:
        return value->kind != VALUE_LIST || !assertion_is_on(schema, keyword) || check_unique(it);
    case KEYWORD_MIN_PROPERTIES:
    case KEYWORD_MAX_PROPERTIES:
        return value->kind != VALUE_MAP || check_size(it, keyword == KEYWORD_MIN_PROPERTIES);
    case KEYWORD_REQUIRED:
        return value->kind != VALUE_MAP || check_required(it, rule->operand);
    case KEYWORD_DEPENDENT_REQUIRED:
    case KEYWORD_DEPENDENCIES:
        return value->kind != VALUE_MAP || check_dependent_required(it);
    default:
        return true;
    }
}
