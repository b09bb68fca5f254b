#include "scenario/keys/expect.h"

#include "base/regex.h"
#include "scenario/keys/expected.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/path/parse.h"

#include <string.h>

/* Only `xpath` and the results from RESULT_JSON on can be structures. */
#define RESULT_KEYS(KEY)                                                                           \
    KEY(RESULT_EXIT, "exit", NULL, NULL)                                                           \
    KEY(RESULT_STDOUT, "stdout", NULL, NULL)                                                       \
    KEY(RESULT_STDERR, "stderr", NULL, NULL)                                                       \
    KEY(RESULT_SIGNAL, "signal", NULL, NULL)                                                       \
    KEY(RESULT_OUTPUT, "output", NULL, NULL)                                                       \
    KEY(RESULT_PID, "pid", NULL, NULL)                                                             \
    KEY(RESULT_LOG, "log", NULL, NULL)                                                             \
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
    return (result == RESULT_PID || result == RESULT_LOG) && set.kind != RESULTS_OF_START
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

/* Returns which result the path starts at, or RESULT_COUNT if that is not known. */
static size_t check_path(const Reader *reader, const Value *path, ResultSet set) {
    const char *first = query_check(
        reader, path, set.kind == RESULTS_OF_PLUGIN && !(set.act && set.act->results.count));
    size_t length = strcspn(first, ".[");
    if (first[length])
        first = arena_text(reader->arena, first, length);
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
    KEY(CAPTURE_REGEX, "regex", "text", "A pattern whose first group is kept")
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
}

const Value *capture_read(const Reader *reader, Entry entry, ResultSet set) {
    const Value *map = read_variables(reader, entry);
    for (size_t i = 0; map && i < map->length; i++)
        check_capture(reader, (Entry){value_key_at(map, i), value_at(map, i)}, set);
    return map;
}
