#include "run/fingerprint/fingerprint.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/cleanup/readers.h"
#include "run/fingerprint/file_hashes.h"

#include <string.h>
#include <unistd.h>

static void add_environment_variable(void *context, const char *name) {
    Fingerprinter *fingerprinter = context;
    name = environment_variable_named(name, fingerprinter->now->visible);
    const char *text = name ? getenv(name) : NULL;
    if (text)
        fingerprinter_add_value(fingerprinter, "environment variable", name,
                                value_text(fingerprinter->arena, text));
}

static void add_definition(Fingerprinter *fingerprinter, const Scene *scene) {
    Arena *arena = fingerprinter->arena;
    const Value *parts[] = {scene->definition,
                            value_text(arena, scene_folder(fingerprinter->now->scenario, scene))};
    fingerprinter_add_value(fingerprinter, "the definition of", scene->name,
                            value_collection(arena, VALUE_LIST, parts, COUNT_OF(parts)));
    /* A row that comes from a file is not in the definition. */
    const Value *matrix = value_get_option(scene->definition, "matrix");
    if (matrix && value_is_scalar(matrix) && scene->extras->row)
        fingerprinter_add_value(fingerprinter, "the row of", scene->name, scene->extras->row);
    value_visit_variables(scene->definition, add_environment_variable, fingerprinter);
}

static void add_env_entries(Fingerprinter *fingerprinter) {
    const Library *library = fingerprinter->now->scenario->library;
    for (size_t layer = 0; layer < library->layer_count; layer++) {
        const Value *env = library->layers[layer]->env;
        for (size_t i = 0; env && i < env->length; i++)
            fingerprinter_add_value(fingerprinter, "env entry", value_key_at(env, i)->text,
                                    value_at(env, i));
        if (env)
            value_visit_variables(env, add_environment_variable, fingerprinter);
    }
}

/* What the files' `env` gives for the name, or NULL. */
static const Value *find_env_entry(const Fingerprinter *fingerprinter, const char *name) {
    const Library *library = fingerprinter->now->scenario->library;
    const Value *entry = NULL;
    for (size_t layer = library->layer_count; layer && !entry; layer--)
        entry = value_get(library->layers[layer - 1]->env, name);
    return entry;
}

static void add_variable(void *context, const char *name, const Value *value) {
    Fingerprinter *fingerprinter = context;
    const Value *given = scope_get(fingerprinter->now->vars, name);
    if (given)
        fingerprinter_add_value(fingerprinter, "variable", name, given);
    if (value != given)
        fingerprinter_add_value(fingerprinter, EXPORT_ENTRY, name, value);
}

/* A matrix row's variables are no exports: they are part of the definition. */
static void add_export(void *context, const char *name) {
    Fingerprinter *fingerprinter = context;
    const Value *value = scope_get(fingerprinter->now->visible, name);
    if (value && !value_get(fingerprinter->now->scene->extras->row, name))
        add_variable(fingerprinter, name, value);
}

static void add_exports_behind(void *context, const char *name) {
    const Value *entry = find_env_entry(context, name);
    add_export(context, name);
    if (entry)
        value_visit_variables(entry, add_export, context);
}

static void consider_name(void *suggestion, const char *name, const Value *value) {
    (void)value;
    suggestion_consider(suggestion, name);
}

static void warn_of_unknown(Fingerprinter *fingerprinter, const char *name) {
    Arena *arena = fingerprinter->arena;
    Suggestion suggestion = {.wanted = name};
    scope_visit(fingerprinter->now->visible, consider_name, &suggestion);
    for (char *const *entry = environ; *entry && !suggestion.best; entry++)
        suggestion_consider(&suggestion, arena_text(arena, *entry, strcspn(*entry, "=")));
    const char *hint =
        suggestion.best ? arena_format(arena, "; did you mean '%s'?", suggestion.best) : "";
    fingerprinter_warn(
        fingerprinter,
        arena_format(arena, "'%s' in reuse.vars of '%s' is no variable that the scene sees%s", name,
                     fingerprinter->now->scene->name, hint));
}

static void add_listed_variable(Fingerprinter *fingerprinter, const char *name) {
    const Value *value = scope_get(fingerprinter->now->visible, name);
    const Value *entry = find_env_entry(fingerprinter, name);
    if (value)
        add_variable(fingerprinter, name, value);
    else
        add_environment_variable(fingerprinter, name);
    if (entry)
        value_visit_variables(entry, add_export, fingerprinter);
    if (!value && !entry && !getenv(name) && !text_starts_with(name, "env."))
        warn_of_unknown(fingerprinter, name);
}

static void add_variables(Fingerprinter *fingerprinter) {
    const ReuseContext *now = fingerprinter->now;
    const Reuse *reuse = now->scene->extras->reuse;
    for (size_t i = 0; i < reuse->vars.count; i++)
        add_listed_variable(fingerprinter, reuse->vars.items[i]->text);
    if (reuse->names_vars)
        return;
    /* A hook's export may differ in each run, as a port does. If there is a check, it decides about
     * those that no definition names. */
    scope_visit(scene_has_check(now->scene) ? now->vars : now->hooks, add_variable, fingerprinter);
    for (size_t i = 0; i < fingerprinter->scenes.count; i++)
        value_visit_variables(fingerprinter->scenes.items[i]->definition, add_exports_behind,
                              fingerprinter);
}

Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now) {
    Fingerprinter fingerprinter = fingerprinter_begin(arena, now);
    for (size_t i = 0; i < fingerprinter.scenes.count; i++)
        add_definition(&fingerprinter, fingerprinter.scenes.items[i]);
    add_env_entries(&fingerprinter);
    add_variables(&fingerprinter);
    file_hashes_add(&fingerprinter);
    return fingerprinter_end(&fingerprinter);
}

const Value *fingerprint_after_build(Arena *arena, Fingerprint fingerprint, const Scope *exports) {
    if (!fingerprint.context.scene)
        return fingerprint.hashes;
    Fingerprinter fingerprinter = fingerprinter_begin(arena, &fingerprint.context);
    file_hashes_add_built(&fingerprinter, &fingerprint, exports);
    return fingerprinter_end(&fingerprinter).hashes;
}
