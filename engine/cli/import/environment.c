#include "cli/import/environment.h"

#include "base/text.h"
#include "cli/import/listing.h"
#include "cli/import/step.h"
#include "scenario/keys/env_edits.h"

#include <string.h>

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

const char *import_environment(Arena *arena, const Value *test, ValueVec *step) {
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
