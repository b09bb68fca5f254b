#include "cli/import/step.h"

#include "base/files.h"
#include "base/text.h"
#include "base/value.h"
#include "cli/import/listing.h"
#include "cli/import/regex.h"
#include "scenario/keys/env_edits.h"

#include <string.h>

/* A scene cannot do without a time limit, so this stands for TIMEOUT 0. */
#define NO_TIMEOUT "365d"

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

/* CTest's name of each operation, and ours. */
static const char *const operations[][2] = {
    {"set", "set"},
    {"unset", "unset"},
    {"reset", "reset"},
    {"string_append", "append"},
    {"string_prepend", "prepend"},
    {"path_list_append", "path_append"},
    {"path_list_prepend", "path_prepend"},
    {"cmake_list_append", "list_append"},
    {"cmake_list_prepend", "list_prepend"},
};

/* The literal of what stands before the first `=`, or of all if there is none. */
static const Value *name_in(Arena *arena, const char *entry) {
    return import_literal(arena, arena_text(arena, entry, strcspn(entry, "=")));
}

typedef struct Environment {
    ValueVec variables, edits;
    Map last_entries; /* a variable's name -> the entry of ENVIRONMENT that decides it */
    Map unset;        /* the variables whose latest modification is `unset` */
} Environment;

/* To CTest, an entry without `=` unsets its variable. */
static void convert_variables(Arena *arena, NameList entries, Environment *environment) {
    for (size_t i = 0; i < entries.count; i++)
        *map_slot(&environment->last_entries, name_in(arena, entries.items[i]->text)->text) =
            (void *)entries.items[i]->text;
    for (size_t i = 0; i < entries.count; i++) {
        const char *entry = entries.items[i]->text;
        const Value *name = name_in(arena, entry);
        if (!name->length || map_get(&environment->last_entries, name->text) != entry)
            continue;
        if (strchr(entry, '='))
            value_put(arena, &environment->variables, name->text,
                      import_literal(arena, strchr(entry, '=') + 1));
        else
            VEC_PUSH(environment->edits, import_pair(arena, "unset", name));
    }
}

/* NULL if the entry is not NAME=OPERATION:VALUE. */
static const EnvOperation *read_operation(Arena *arena, const char *entry, const char **text) {
    const char *sign = strchr(entry, '=');
    const char *colon = sign && sign > entry ? strchr(sign, ':') : NULL;
    if (!colon)
        return NULL;
    const char *name = arena_text(arena, sign + 1, (size_t)(colon - sign - 1));
    *text = colon + 1;
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (text_equal(operations[i][0], name))
            return env_operation_find(operations[i][1]);
    return NULL;
}

/* CTest resets to what ENVIRONMENT left, which may be no variable. */
static void add_reset(Arena *arena, Environment *environment, const Value *name) {
    const char *entry = map_get(&environment->last_entries, name->text);
    VEC_PUSH(environment->edits,
             import_pair(arena, entry && !strchr(entry, '=') ? "unset" : "reset", name));
}

/* False if it is not valid. */
static bool convert_modification(Arena *arena, const char *entry, Environment *environment) {
    const char *text = NULL;
    const EnvOperation *operation = read_operation(arena, entry, &text);
    if (!operation)
        return false;
    const Value *name = name_in(arena, entry);
    bool extends = operation->kind == EDIT_APPEND || operation->kind == EDIT_PREPEND;
    /* After `unset`, CTest extends the unmodified value, not an empty one. */
    if (operation->kind == EDIT_RESET || (extends && map_get(&environment->unset, name->text)))
        add_reset(arena, environment, name);
    *map_slot(&environment->unset, name->text) = operation->kind == EDIT_UNSET ? environment : NULL;
    const Value *operand = env_operation_takes_values(operation)
                               ? import_pair(arena, name->text, import_literal(arena, text))
                               : name;
    if (operation->kind != EDIT_RESET)
        VEC_PUSH(environment->edits, import_pair(arena, operation->name, operand));
    return true;
}

/* Adds `env` and `env_edits` if the test needs them. Returns its first
 * modification that is not valid, or NULL. */
static const char *import_environment(Arena *arena, const Value *test, ValueVec *step) {
    Environment environment = {0};
    NameList modifications = ctest_property_list(test, "ENVIRONMENT_MODIFICATION");
    const char *invalid = NULL;
    convert_variables(arena, ctest_property_list(test, "ENVIRONMENT"), &environment);
    for (size_t i = 0; i < modifications.count && !invalid; i++)
        if (!convert_modification(arena, modifications.items[i]->text, &environment))
            invalid = modifications.items[i]->text;
    if (environment.variables.count)
        value_put(arena, step, "env", value_finish(arena, VALUE_MAP, &environment.variables));
    if (environment.edits.count)
        value_put(arena, step, "env_edits", value_finish(arena, VALUE_LIST, &environment.edits));
    map_free(&environment.last_entries);
    map_free(&environment.unset);
    return invalid;
}

const Value *import_duration(Arena *arena, double seconds) {
    const double year = 365 * 24 * 60 * 60;
    const char *text = seconds > 0 && seconds < year
                           ? arena_format(arena, "%.8gs", seconds < 0.001 ? 0.001 : seconds)
                           : NO_TIMEOUT;
    Value *duration = value_scalar(arena, VALUE_TEXT, text, strlen(text));
    duration->style = VALUE_PLAIN;
    return duration;
}

/* One pattern that matches where any of the property's does; NULL if the test has none. */
static const Value *join_patterns(const Import *import, const Value *test, const char *property,
                                  NameList patterns) {
    Arena *arena = &import->invocation->arena;
    Buffer all = {0};
    bool has_dot = false;
    if (!patterns.count)
        return NULL;
    for (size_t i = 0; i < patterns.count; i++) {
        buffer_add_text(&all, i ? "|" : "");
        const char *problem = import_regex(&all, patterns.items[i]->text, &has_dot);
        if (!problem)
            continue;
        command_warn(import->invocation,
                     "'%s': the %s '%s' has %s, so as in CTest it never matches",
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
    Arena *arena = &import->invocation->arena;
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
    Arena *arena = &import->invocation->arena;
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
    Arena *arena = &import->invocation->arena;
    if (!ctest_property_is_on(test, "DISABLED"))
        command_warn(import->invocation, "'%s' is imported as a scene that fails: %s",
                     value_get_text(test, "name"), cause);
    Buffer script = {0};
    buffer_add_text(&script, "printf '%s\\n' ");
    text_write_shell_word(&script, cause);
    buffer_add_text(&script, " >&2; exit 1");
    value_put(arena, scene, "run", value_text(arena, buffer_finish(&script, arena)));
}

/* The other places where CTest would look for the program of `unbuilt_command`, from the test's
 * folder, or NULL. CTest also tries the configuration's subfolder, and an absolute path as if it
 * were relative. */
static const Value *unbuilt_fallbacks(const Import *import, const Value *test) {
    Arena *arena = &import->invocation->arena;
    const Value *command = value_get(test, "unbuilt_command");
    const char *program = command ? command->items[0]->text : "";
    if (!*program)
        return NULL;
    ValueVec paths = {0};
    if (import->config)
        VEC_PUSH(paths,
                 import_literal(arena, arena_format(arena, "%s/%s/%s", path_folder(arena, program),
                                                    import->config, path_name(program))));
    VEC_PUSH(paths, import_literal(arena, program + 1));
    return value_finish(arena, VALUE_LIST, &paths);
}

void import_step(const Import *import, const Value *test, ValueVec *scene) {
    Arena *arena = &import->invocation->arena;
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
