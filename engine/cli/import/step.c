#include "cli/import/step.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/import/environment.h"
#include "cli/import/import.h"
#include "cli/import/listing.h"
#include "cli/import/regex.h"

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
static const Value *convert_patterns(const Import *import, const Value *test,
                                     const char *property) {
    Arena *arena = &import->call->arena;
    NameList patterns = ctest_property_list(test, property);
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
    if (pass || fail || skip)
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
    const Value *command = value_get(test, "command");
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
    const char *folder = ctest_property_text(test, "WORKING_DIRECTORY");
    folder = folder ? path_join(arena, import->build, folder) : import->build;
    value_put(arena, scene, "cwd", import_literal(arena, folder));
    const char *invalid = import_environment(arena, test, scene);
    if (!invalid) {
        convert_verdict(import, test, scene);
        return;
    }
    scene->count = before;
    add_failing_step(import, test,
                     arena_format(arena, "the ENVIRONMENT_MODIFICATION '%s' is not valid", invalid),
                     scene);
}
