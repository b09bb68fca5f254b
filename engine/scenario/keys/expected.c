#include "scenario/keys/expected.h"

#include "base/text.h"
#include "scenario/json_schema/compile.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/matchers.h"
#include "scenario/keys/operands.h"
#include "scenario/keys/shapes.h"

#define MATCHER_AS_KEY(key_name, operand, key_help, ...)                                           \
    {.name = (key_name), .shape = operand##_SHAPE, .help = (key_help)},
#define MATCHER_AS_OPERAND(name, operand, ...) operand,
static const MatcherOperand operands[] = {MATCHERS(MATCHER_AS_OPERAND)};
enum { MATCHER_COUNT = COUNT_OF(operands) };
const KeyTable matcher_keys = {"a mapping of matchers", (const Key[]){MATCHERS(MATCHER_AS_KEY)},
                               MATCHER_COUNT, false};

typedef struct Setting {
    ActualKind actual;
    bool is_negated;
    bool may_be_data; /* the matchers, or those around them, may turn out to be data */
} Setting;

static void check_expected(const Reader *reader, const Value *expected, Setting setting);

static const char *matcher_meant_by(const Value *key) {
    static const char *const elsewhere[][2] = {{"eq", "equals"},     {"ne", "not"},
                                               {"gte", "ge"},        {"lte", "le"},
                                               {"regex", "matches"}, {"includes", "contains"}};
    /* Any short key, such as `id`, is near `lt` or `ge`. */
    enum { SHORTEST_TELLING_KEY = 5 };
    for (size_t i = 0; i < COUNT_OF(elsewhere); i++)
        if (text_equal(elsewhere[i][0], key->text))
            return elsewhere[i][1];
    return key->length < SHORTEST_TELLING_KEY ? NULL : keys_nearest(&matcher_keys, key->text);
}

static void warn_of_near_matcher(const Reader *reader, const Value *literal) {
    if (literal->length != 1)
        return;
    const Value *key = value_key_at(literal, 0);
    const char *nearest = matcher_meant_by(key);
    if (nearest)
        READER_WARNING(reader, key, "'%s' is not a matcher, so this mapping is compared as data%s",
                       key->text, reader_hint(reader, nearest));
}

static void check_operand(const Reader *reader, Entry entry, MatcherOperand operand) {
    if (is_template(entry.value))
        return;
    if (operand == OPERAND_REGEX)
        regex_check(reader, entry);
    else if (operand == OPERAND_NUMBER && !value_is_scalar(entry.value))
        report_wrong_type(reader, entry, "a number");
    else if (operand == OPERAND_SCHEMA)
        json_schema_check(reader, entry);
    else if (operand == OPERAND_BOOLEAN)
        read_bool(reader, entry);
    else if (operand == OPERAND_LIST && entry.value->kind != VALUE_LIST)
        report_wrong_type(reader, entry, "a list");
}

/* What the operand of a matcher that is not reserved should have been; NULL if it is right. */
static const char *wanted_instead(const Value *value, MatcherOperand operand) {
    if (is_template(value))
        return NULL;
    if (operand == OPERAND_TEXT && (!value_is_scalar(value) || !value->length))
        return "text that is not empty";
    if (operand == OPERAND_TYPE && type_name_find(value) == TYPE_COUNT)
        return TYPE_NAMES_WORDING;
    if (operand == OPERAND_TOLERANCE && !is_tolerance(value))
        return TOLERANCE_WORDING;
    return operand == OPERAND_ITEMS && value->kind != VALUE_LIST ? "a list" : NULL;
}

static void warn_of_matchers_in_data(const Reader *reader, const Value *data) {
    ExpectedForm form = expected_form(data);
    if (form == EXPECTED_MATCHERS || form == EXPECTED_MATCHERS_OR_DATA) {
        READER_WARNING(reader, value_key_at(data, 0),
                       "inside 'contains', '%s' is data and not a matcher; use 'any_item' for the "
                       "items of a list, or a longer path",
                       value_key_at(data, 0)->text);
        return;
    }
    for (size_t i = 0; !value_is_scalar(data) && i < data->length; i++)
        warn_of_matchers_in_data(reader,
                                 data->kind == VALUE_MAP ? value_at(data, i) : data->items[i]);
}

static void warn_of_type_of_output(const Reader *reader, const Value *operand) {
    TypeName type = type_name_find(operand);
    if (type != TYPE_STRING && type != TYPE_UUID && type != TYPE_DATE_TIME && type != TYPE_COUNT)
        READER_WARNING(reader, operand, "output is always a string; the path 'json' parses it");
}

static void check_item(const Reader *reader, const Value *operand, Setting setting) {
    setting.actual = ACTUAL_UNKNOWN;
    if (!is_item_entries(operand)) {
        check_expected(reader, operand, setting);
        return;
    }
    for (size_t i = 0; i < operand->length; i++)
        check_expected(reader, value_at(operand, i), setting);
}

static void check_matcher(const Reader *reader, Entry entry, MatcherOperand operand,
                          Setting setting) {
    const Value *value = entry.value;
    const char *wanted = wanted_instead(value, operand);
    if (wanted) {
        diagnose(reader->diagnostics, setting.may_be_data ? SEVERITY_WARNING : SEVERITY_ERROR,
                 place_of(reader->source, value), "'%s' needs %s", entry.key->text, wanted);
    } else if (operand == OPERAND_EXPECTATION) {
        if (value->kind == VALUE_TEXT && value->style == VALUE_PLAIN &&
            text_equal(value->text, "~"))
            READER_WARNING(reader, value, "'~' is text here; write 'not: null', or quote it");
        setting.is_negated = true;
        check_expected(reader, value, setting);
    } else if (operand == OPERAND_SCALAR_EXPECTATION) {
        setting.actual = ACTUAL_SCALAR;
        check_expected(reader, value, setting);
    } else if (operand == OPERAND_ITEM_EXPECTATION) {
        check_item(reader, value, setting);
    } else if (operand == OPERAND_PART) {
        warn_of_matchers_in_data(reader, value);
    } else if (operand == OPERAND_TYPE && setting.actual == ACTUAL_TEXT) {
        warn_of_type_of_output(reader, value);
    } else {
        check_operand(reader, entry, operand);
    }
}

static void check_expected(const Reader *reader, const Value *expected, Setting setting) {
    if (expected->kind == VALUE_LIST && expected->length && setting.actual != ACTUAL_UNKNOWN)
        diagnose(reader->diagnostics, setting.is_negated ? SEVERITY_ERROR : SEVERITY_WARNING,
                 place_of(reader->source, expected),
                 "this value is never a list; for several values use '%s'",
                 setting.is_negated ? "not: {one_of: [...]}" : "one_of");
    if (expected->kind != VALUE_MAP)
        return;
    ExpectedForm form = expected_form(expected);
    if (setting.actual == ACTUAL_UNKNOWN && form == EXPECTED_DATA) {
        warn_of_near_matcher(reader, expected);
        return;
    }
    setting.may_be_data |= setting.actual == ACTUAL_UNKNOWN && form == EXPECTED_MATCHERS_OR_DATA;
    if (expected->length == 0)
        READER_ERROR(reader, expected, "an empty mapping has no matcher; quote \"{}\" for text");
    Entry entries[MATCHER_COUNT];
    keys_match(reader, &matcher_keys, expected, entries);
    for (size_t i = 0; i < MATCHER_COUNT; i++)
        if (entries[i].value)
            check_matcher(reader, entries[i], operands[i], setting);
}

void expected_check(const Reader *reader, const Value *expected, ActualKind actual) {
    if (expected)
        check_expected(reader, expected, (Setting){.actual = actual});
}
