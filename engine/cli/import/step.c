#include "cli/import/step.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/import/environment.h"
#include "cli/import/import.h"
#include "cli/import/listing.h"
#include "cli/import/regex.h"
#include "cli/import/unbuilt.h"

#include <string.h>

/* A scene cannot do without a time limit, so this stands for TIMEOUT 0. */
#define NO_TIMEOUT "365d"

const Value *import_duration(Arena *arena, double seconds) {
    const double year = 365 * 24 * 60 * 60;
    const char *text = seconds > 0 && seconds < year
                           ? arena_format(arena, "%.8gs", seconds < 0.001 ? 0.001 : seconds)
                           : NO_TIMEOUT;
    Value *duration = value_scalar(arena, VALUE_TEXT, text, strlen(text));
    duration->style = VALUE_PLAIN;
    return duration;
}

const Value *import_literal(Arena *arena, const char *text) {
    Buffer escaped = {0};
    for (; *text; text++) {
        if (text_starts_with(text, "${"))
            buffer_add_char(&escaped, '$');
        buffer_add_char(&escaped, *text);
    }
    return value_text(arena, buffer_finish(&escaped, arena));
}

const Value *import_pair(Arena *arena, const char *key, const Value *value) {
    return value_collection(arena, VALUE_MAP, (const Value *[]){value_text(arena, key), value}, 2);
}

/* One pattern that matches where any of the property's does; NULL if the test has none. */
static const Value *join_patterns(const Import *import, const Value *test, const char *property,
                                  NameList patterns) {
    Arena *arena = &import->call->arena;
    Buffer all = {0};
    bool has_dot = false;
    if (!patterns.count)
        return NULL;
    for (size_t i = 0; i < patterns.count; i++) {
        buffer_add_text(&all, i ? "|" : "");
        const char *problem = import_regex(&all, patterns.items[i]->text, &has_dot);
        if (!problem)
            continue;
        import_warn(import, "'%s': the %s '%s' has %s, so as in CTest it never matches",
                    value_get_text(test, "name"), property, patterns.items[i]->text, problem);
        buffer_add_text(&all, "(?!)");
    }
    return import_literal(
        arena, arena_format(arena, "%s%s", has_dot ? "(?s)" : "", buffer_finish(&all, arena)));
}

static const Value *convert_patterns(const Import *import, const Value *test,
                                     const char *property) {
    return join_patterns(import, test, property, ctest_property_list(test, property));
}

static const Value *convert_timeout_after_match(const Import *import, const Value *test) {
    Arena *arena = &import->call->arena;
    const Value *property = ctest_property(test, "TIMEOUT_AFTER_MATCH");
    const Value *patterns = value_get(property, "regex");
    const Value *timeout = value_get(property, "timeout");
    if (!patterns || patterns->kind != VALUE_LIST || !patterns->length || !timeout)
        return NULL;
    double seconds = strtod(timeout->text, NULL);
    /* In CTest, 0 leaves a test's own TIMEOUT in force, and ends any other test at once. */
    if (seconds <= 0 && ctest_property(test, "TIMEOUT"))
        return NULL;
    ValueVec entries = {0};
    value_put(arena, &entries, "matches",
              join_patterns(import, test, "TIMEOUT_AFTER_MATCH",
                            (NameList){patterns->items, patterns->length}));
    value_put(arena, &entries, "timeout", import_duration(arena, seconds > 0 ? seconds : 0.001));
    return value_finish(arena, VALUE_MAP, &entries);
}

/* With a `folder`, relative paths start from there, and otherwise from the test's own. */
static const Value *convert_files(Arena *arena, const Value *test, const char *property,
                                  const char *folder) {
    NameList files = ctest_property_list(test, property);
    ValueVec paths = {0};
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.items[i]->text;
        if (*path)
            VEC_PUSH(paths, import_literal(arena, folder ? path_join(arena, folder, path) : path));
    }
    return paths.count ? value_finish(arena, VALUE_LIST, &paths) : NULL;
}

/* With a pattern to pass by, CTest ignores the exit status, but not a death by signal. */
static const Value *make_expect(Arena *arena, const Value *pass, const Value *fail) {
    ValueVec matchers = {0};
    ValueVec expect = {0};
    value_put(arena, &matchers, "matches", pass);
    value_put(arena, &matchers, "not", fail ? import_pair(arena, "matches", fail) : NULL);
    if (pass) {
        value_put(arena, &expect, "signal", import_pair(arena, "exists", value_bool(false)));
        value_put(arena, &expect, "exit", import_pair(arena, "ge", value_integer(arena, 0)));
    }
    value_put(arena, &expect, "output", value_finish(arena, VALUE_MAP, &matchers));
    return value_finish(arena, VALUE_MAP, &expect);
}

static const Value *make_skip_if(Arena *arena, const Value *status, const Value *pattern) {
    const Value *by_status = status ? import_pair(arena, "exit", status) : NULL;
    const Value *by_output =
        pattern ? import_pair(arena, "output", import_pair(arena, "matches", pattern)) : NULL;
    if (by_status && by_output)
        return value_collection(arena, VALUE_LIST, (const Value *[]){by_status, by_output}, 2);
    return by_status ? by_status : by_output;
}

static void convert_verdict(const Import *import, const Value *test, ValueVec *step) {
    Arena *arena = &import->call->arena;
    const Value *pass = convert_patterns(import, test, "PASS_REGULAR_EXPRESSION");
    const Value *fail = convert_patterns(import, test, "FAIL_REGULAR_EXPRESSION");
    const Value *skip = convert_patterns(import, test, "SKIP_REGULAR_EXPRESSION");
    const Value *after_match = convert_timeout_after_match(import, test);
    value_put(arena, step, "timeout_after_match", after_match);
    if (pass || fail || skip || after_match)
        value_put(arena, step, "merge_output", value_bool(true));
    value_put(arena, step, "skip_if",
              make_skip_if(arena, ctest_property(test, "SKIP_RETURN_CODE"), skip));
    if (pass || fail)
        value_put(arena, step, "expect", make_expect(arena, pass, fail));
    if (ctest_property_is_on(test, "WILL_FAIL"))
        value_put(arena, step, "expect_failure", value_bool(true));
}

/* CTest counts a test that it cannot start as failed, so the scene fails too, and says why. */
static void add_failing_step(const Import *import, const Value *test, const char *cause,
                             ValueVec *scene) {
    Arena *arena = &import->call->arena;
    if (!ctest_property_is_on(test, "DISABLED"))
        import_warn(import, "'%s' is imported as a scene that fails: %s",
                    value_get_text(test, "name"), cause);
    Buffer script = {0};
    buffer_add_text(&script, "printf '%s\\n' ");
    text_write_shell_word(&script, cause);
    buffer_add_text(&script, " >&2; exit 1");
    value_put(arena, scene, "run", value_text(arena, buffer_finish(&script, arena)));
}

void import_step(const Import *import, const Value *test, ValueVec *scene) {
    Arena *arena = &import->call->arena;
    const Value *command = ctest_test_command(test);
    if (!command || !command->length) {
        add_failing_step(import, test, "CTest did not find its program; build it and import again",
                         scene);
        return;
    }
    size_t before = scene->count;
    ValueVec words = {0};
    for (size_t i = 0; i < command->length; i++)
        VEC_PUSH(words, import_literal(arena, command->items[i]->text));
    value_put(arena, scene, "run", value_finish(arena, VALUE_LIST, &words));
    value_put(arena, scene, "program_fallbacks", unbuilt_fallbacks(import, test));
    const char *folder = ctest_property_text(test, "WORKING_DIRECTORY");
    folder = folder ? path_join(arena, import->build, folder) : import->build;
    value_put(arena, scene, "cwd", import_literal(arena, folder));
    const char *invalid = import_environment(arena, test, scene);
    if (!invalid) {
        value_put(arena, scene, "required_files",
                  convert_files(arena, test, "REQUIRED_FILES", NULL));
        value_put(arena, scene, "attach",
                  convert_files(arena, test, "ATTACHED_FILES", import->build));
        value_put(arena, scene, "attach_on_failure",
                  convert_files(arena, test, "ATTACHED_FILES_ON_FAIL", import->build));
        convert_verdict(import, test, scene);
        return;
    }
    scene->count = before;
    add_failing_step(import, test,
                     arena_format(arena, "the ENVIRONMENT_MODIFICATION '%s' is not valid", invalid),
                     scene);
}
