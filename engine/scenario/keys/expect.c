#include "scenario/keys/expect.h"

#include "base/regex.h"
#include "base/text.h"
#include "scenario/json_schema/compile.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/matchers.h"
#include "scenario/keys/operands.h"
#include "scenario/keys/shapes.h"
#include "scenario/path/parse.h"
#include "scenario/text/reader.h"

#include <string.h>

/* What is known of the actual value when the file is read. */
typedef enum { ACTUAL_UNKNOWN, ACTUAL_SCALAR, ACTUAL_TEXT } ActualKind;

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

static void expected_check(const Reader *reader, const Value *expected, ActualKind actual) {
    if (expected)
        check_expected(reader, expected, (Setting){.actual = actual});
}

/* Only `xpath` and the results from RESULT_JSON on can be structures. */
#define RESULT_KEYS(KEY)                                                                           \
    KEY(RESULT_EXIT, "exit", NULL, NULL)                                                           \
    KEY(RESULT_STDOUT, "stdout", NULL, NULL)                                                       \
    KEY(RESULT_STDERR, "stderr", NULL, NULL)                                                       \
    KEY(RESULT_SIGNAL, "signal", NULL, NULL)                                                       \
    KEY(RESULT_OUTPUT, "output", NULL, NULL)                                                       \
    KEY(RESULT_PID, "pid", NULL, NULL)                                                             \
    KEY(RESULT_LOG, "log", NULL, NULL)                                                             \
    KEY(RESULT_SERVICE, "service", NULL, NULL)                                                     \
    KEY(RESULT_XPATH, "xpath", NULL, NULL)                                                         \
    KEY(RESULT_JSON, "json", NULL, NULL)
enum { RESULT_KEYS(KEY_AS_INDEX) RESULT_COUNT };
static const KeyTable results = KEY_TABLE("a command's result", RESULT_KEYS);

void regex_check(const Reader *reader, Entry entry) {
    if (!entry.value || is_template(entry.value))
        return;
    if (!value_is_scalar(entry.value)) {
        report_wrong_type(reader, entry, "a regular expression");
        return;
    }
    Buffer error = {0};
    Regex *regex = regex_compile(entry.value->text, false, &error);
    if (regex)
        regex_free(regex);
    else
        READER_ERROR(reader, entry.value, "invalid regular expression in '%s': %s", entry.key->text,
                     buffer_text(&error));
    buffer_free(&error);
}

/* What a step needs in order to have that result; NULL if it has it. */
static const char *lacked_for(size_t result, ResultSet set) {
    if (result == RESULT_SIGNAL && set.kind == RESULTS_OF_START)
        return "'run'";
    if (result == RESULT_OUTPUT && set.kind != RESULTS_OF_MERGED_RUN)
        return "'run' with 'merge_output: true'";
    return (result == RESULT_PID || result == RESULT_LOG || result == RESULT_SERVICE) &&
                   set.kind != RESULTS_OF_START
               ? "'start'"
               : NULL;
}

static void check_declared(const Reader *reader, const Value *path, const char *name,
                           const Act *act) {
    Suggestion suggestion = {.wanted = name};
    Buffer known = {0};
    bool is_known = !act || !act->results.count || strstr(name, "${");
    for (size_t i = 0; !is_known && i < act->results.count; i++) {
        const char *result = act->results.items[i].name;
        is_known =
            text_equal(result, name) ||
            ((text_equal(name, "json") || text_equal(name, "xpath")) && text_equal(result, "body"));
        suggestion_consider(&suggestion, result);
        buffer_format(&known, "%s%s", i ? ", " : "", result);
    }
    if (!is_known)
        READER_ERROR(reader, path, "unknown result '%s': '%s' has %s%s", name, act->name,
                     known.data, reader_hint(reader, suggestion.best));
    buffer_free(&known);
}

/* Whether `xpath` is known to be a query, and not a plugin's own result. */
static bool reads_markup(ResultSet set) {
    for (size_t i = 0; set.act && i < set.act->results.count; i++)
        if (text_equal(set.act->results.items[i].name, "xpath"))
            return false;
    return set.kind != RESULTS_OF_PLUGIN || (set.act && set.act->results.count);
}

void (*expect_xpath_checker)(const Reader *reader, const Value *path);

/* Returns which result the path starts at, or RESULT_COUNT if that is not known. */
static size_t check_path(const Reader *reader, const Value *path, ResultSet set) {
    const char *first = query_check(
        reader, path, set.kind == RESULTS_OF_PLUGIN && !(set.act && set.act->results.count));
    size_t length = strcspn(first, ".[");
    if (first[length])
        first = arena_text(reader->arena, first, length);
    if (expect_xpath_checker && text_equal(first, "xpath") && reads_markup(set))
        expect_xpath_checker(reader, path);
    if (set.kind == RESULTS_OF_PLUGIN) {
        check_declared(reader, path, first, set.act);
        return RESULT_COUNT;
    }
    size_t result = keys_find(&results, first);
    if (result == RESULT_COUNT && !strstr(first, "${"))
        READER_ERROR(reader, path,
                     "unknown result '%s': a command has exit, stdout, stderr, json, %s%s", first,
                     set.kind == RESULTS_OF_START ? "pid, log"
                     : set.kind == RESULTS_OF_RUN ? "signal"
                                                  : "signal, output",
                     reader_hint(reader, keys_nearest(&results, first)));
    else if (lacked_for(result, set))
        READER_ERROR(reader, path, "'%s' is a result of %s", first, lacked_for(result, set));
    return result;
}

static ActualKind kind_of_result(size_t result) {
    if (result == RESULT_STDOUT || result == RESULT_STDERR || result == RESULT_OUTPUT)
        return ACTUAL_TEXT;
    return result < RESULT_JSON && result != RESULT_XPATH ? ACTUAL_SCALAR : ACTUAL_UNKNOWN;
}

const Value *expect_read(const Reader *reader, Entry entry, ResultSet set) {
    const Value *map = read_mapping(reader, entry);
    for (size_t i = 0; map && i < map->length; i++) {
        size_t result = check_path(reader, value_key_at(map, i), set);
        expected_check(reader, value_at(map, i), kind_of_result(result));
    }
    return map;
}

void skip_if_check(const Reader *reader, Entry entry, ResultSet set) {
    if (value_is_blank(entry.value))
        return;
    bool is_list = entry.value->kind == VALUE_LIST;
    for (size_t i = 0; i < (is_list ? entry.value->length : 1); i++) {
        Entry condition = {entry.key, is_list ? entry.value->items[i] : entry.value};
        if (condition.value->kind == VALUE_MAP && condition.value->length)
            expect_read(reader, condition, set);
        else
            report_wrong_type(reader, condition, "a mapping such as {exit: 77}, or a list of them");
    }
}

static void check_capture_path(const Reader *reader, Entry entry, ResultSet set) {
    if (value_is_scalar(entry.value) && entry.value->length > 0)
        check_path(reader, entry.value, set);
    else
        report_wrong_type(reader, entry, "a path such as stdout or json.id");
}

#define CAPTURE_KEYS(KEY)                                                                          \
    KEY(CAPTURE_FROM, "from", "text", "A path in the result, such as stdout or json.id")           \
    KEY(CAPTURE_REGEX, "regex", "text", "A pattern whose first group is kept")                     \
    KEY(CAPTURE_ONE, "one", "boolean", "Takes a query's only match, and fails if it has several")
enum { CAPTURE_KEYS(KEY_AS_INDEX) CAPTURE_KEY_COUNT };
const KeyTable capture_keys = KEY_TABLE("a capture", CAPTURE_KEYS);

static void check_capture(const Reader *reader, Entry capture, ResultSet set) {
    if (capture.value->kind != VALUE_MAP) {
        check_capture_path(reader, capture, set);
        return;
    }
    Entry entries[CAPTURE_KEY_COUNT];
    bool understood = keys_match(reader, &capture_keys, capture.value, entries);
    if (entries[CAPTURE_FROM].key)
        check_capture_path(reader, entries[CAPTURE_FROM], set);
    else if (understood)
        READER_ERROR(reader, capture.key, "the capture '%s' needs 'from', such as 'from: stdout'",
                     capture.key->text);
    regex_check(reader, entries[CAPTURE_REGEX]);
    read_bool(reader, entries[CAPTURE_ONE]);
}

const Value *capture_read(const Reader *reader, Entry entry, ResultSet set) {
    const Value *map = read_variables_or_names(reader, entry, false);
    for (size_t i = 0; map && i < map->length; i++)
        check_capture(reader, (Entry){value_key_at(map, i), value_at(map, i)}, set);
    return map;
}
