#include "usage/fingerprint.h"

#include "base/files.h"
#include "base/text.h"
#include "base/uses.h"
#include "scenario/model/reach.h"
#include "step/variables/variables.h"
#include "usage/input_list.h"
#include "usage/inputs.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct Hasher {
    Arena *arena;
    const ReuseContext *now;
    Fingerprint fingerprint;
    ValueVec warnings;
    InputList inputs;
    const NameSet *names; /* that the build used */
} Hasher;

static void add_hash(Hasher *hasher, const char *kind, const char *name, const char *hash) {
    Arena *arena = hasher->arena;
    hasher->fingerprint.hashes =
        scope_set(arena, hasher->fingerprint.hashes, arena_format(arena, "%s '%s'", kind, name),
                  value_text(arena, hash));
}

static void add_value(Hasher *hasher, const char *kind, const char *name, const Value *value) {
    Buffer text = {0};
    value_write_text(&text, value);
    add_hash(hasher, kind, name, sha256_of(text.data, text.length).hex);
    buffer_free(&text);
}

static void warn(Hasher *hasher, const char *sentence) {
    VEC_PUSH(hasher->warnings, value_text(hasher->arena, sentence));
}

static void doubt(Hasher *hasher, const char *kind, const char *name, int error) {
    hasher->fingerprint.doubt =
        arena_format(hasher->arena, "%s '%s' cannot be read: %s", kind, name, strerror(error));
}

static void add_plugin(Hasher *hasher, const Plugin *plugin) {
    struct stat status;
    Digest digest;
    if (!plugin || !plugin->path ||
        scope_get(hasher->fingerprint.hashes,
                  arena_format(hasher->arena, "plugin '%s'", plugin->path)))
        return;
    if (stat(plugin->path, &status) == 0 &&
        hash_cache_hash(project_hash_cache(hasher->fingerprint.project), plugin->path, &status,
                        &digest))
        add_hash(hasher, "plugin", plugin->path, digest.hex);
    else
        doubt(hasher, "plugin", plugin->path, errno);
}

static void add_definition(Hasher *hasher, const Scene *scene) {
    Arena *arena = hasher->arena;
    const Value *parts[] = {scene->definition,
                            value_text(arena, scene_folder(hasher->now->scenario, scene))};
    add_value(hasher, "the definition of", scene->name,
              value_collection(arena, VALUE_LIST, parts, COUNT_OF(parts)));
    /* A row that comes from a file is not in the definition. */
    const Value *matrix = value_get_option(scene->definition, "matrix");
    if (matrix && value_is_scalar(matrix) && scene->extras->row)
        add_value(hasher, "the row of", scene->name, scene->extras->row);
    add_plugin(hasher, scene->library->plugin);
    for (size_t i = 0; i < scene->step_count; i++)
        add_plugin(hasher, scene->steps[i].declared ? scene->steps[i].declared->plugin : NULL);
}

static void add_input(void *context, const Input *input) {
    Hasher *hasher = context;
    Project *project = hasher->fingerprint.project;
    Digest digest;
    if (*project->ignored && project_ignores(project, path_tidy(hasher->arena, input->path)))
        return;
    if (input->error)
        doubt(hasher, "input", input->name, input->error);
    else if (!input->status || !S_ISREG(input->status->st_mode))
        input_list_add(&hasher->inputs, input->name,
                       input->status ? "special file" : "dangling link");
    else if (hash_cache_hash(project_hash_cache(project), input->path, input->status, &digest))
        input_list_add(&hasher->inputs, input->name, digest.hex);
    else
        doubt(hasher, "input", input->name, errno);
}

static void add_pattern(Hasher *hasher, const Value *written) {
    Arena *arena = hasher->arena;
    Project *project = hasher->fingerprint.project;
    Fault fault = {0};
    const Value *pattern = template_expand_text(arena, written, hasher->now->visible, &fault);
    if (!pattern && hasher->now->lacks_exports) {
        hasher->fingerprint.lacks_inputs = true;
    } else if (!pattern) {
        hasher->fingerprint.doubt =
            arena_format(arena, "input '%s': %s", written->text, fault.message);
        /* This tells a forecast that no export is going to explain the pattern. */
        add_hash(hasher, "undefined input", written->text, "");
    } else if (!inputs_visit(project_store_files(project), project->folder, pattern->text,
                             add_input, hasher)) {
        warn(hasher, arena_format(arena, "the input '%s' of '%s' matches no file", pattern->text,
                                  hasher->now->scene->name));
    }
}

static void add_variable(void *context, const char *name, const Value *value) {
    Hasher *hasher = context;
    const Value *given = scope_get(hasher->now->vars, name);
    if (given)
        add_value(hasher, "variable", name, given);
    if (value != given)
        add_value(hasher, EXPORT_ENTRY, name, value);
}

static bool has_env_entry(const Library *library, const char *name) {
    for (size_t i = 0; i < library->layer_count; i++)
        if (value_get(library->layers[i]->env, name))
            return true;
    return false;
}

static void consider_name(void *suggestion, const char *name, const Value *value) {
    (void)value;
    suggestion_consider(suggestion, name);
}

static void warn_if_unknown(Hasher *hasher, const char *name) {
    Arena *arena = hasher->arena;
    if (scope_get(hasher->now->visible, name) || getenv(name) ||
        has_env_entry(hasher->now->scenario->library, name) ||
        text_starts_with(name, ENVIRONMENT_PREFIX))
        return;
    Suggestion suggestion = {.wanted = name};
    scope_visit(hasher->now->visible, consider_name, &suggestion);
    for (char *const *entry = environ; *entry && !suggestion.best; entry++)
        suggestion_consider(&suggestion, arena_text(arena, *entry, strcspn(*entry, "=")));
    const char *hint =
        suggestion.best ? arena_format(arena, "; did you mean '%s'?", suggestion.best) : "";
    warn(hasher,
         arena_format(arena, "'%s' in reuse.vars of '%s' is no variable that the scene sees%s",
                      name, hasher->now->scene->name, hint));
}

Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now) {
    const Reuse *reuse = now->scene->extras->reuse;
    Hasher hasher = {.arena = arena,
                     .now = now,
                     .fingerprint = {.context = *now,
                                     .project = project_open(arena, now->scenario, now->scene,
                                                             now->state_folder)}};
    Reach reach = {.scenario = now->scenario, .ways = REACH_MEMBERS};
    reach_add(&reach, now->scene);
    for (const Scene *scene; (scene = reach_next(&reach));)
        add_definition(&hasher, scene);
    reach_free(&reach);
    for (size_t i = 0; i < reuse->vars.count; i++)
        warn_if_unknown(&hasher, reuse->vars.items[i]->text);
    if (!reuse->names_vars)
        scope_visit(now->counted, add_variable, &hasher);
    for (size_t i = 0; i < reuse->inputs.count; i++)
        add_pattern(&hasher, reuse->inputs.items[i]);
    const Value *inputs = input_list_finish(&hasher.inputs, arena);
    if (inputs)
        hasher.fingerprint.hashes =
            scope_set(arena, hasher.fingerprint.hashes, INPUT_LIST_ENTRY, inputs);
    hasher.fingerprint.warnings =
        (NameList){ARENA_KEEP(arena, hasher.warnings), hasher.warnings.count};
    VEC_FREE(hasher.warnings);
    return hasher.fingerprint;
}

static bool is_listed(const Hasher *hasher, const char *name) {
    NameList listed = hasher->now->scene->extras->reuse->vars;
    for (size_t i = 0; i < listed.count; i++)
        if (text_equal(listed.items[i]->text, name))
            return true;
    return false;
}

/* `reuse.vars` stands in place of the variables and `env` entries that were used. */
static bool variable_counts(const Hasher *hasher, const char *name) {
    return hasher->now->scene->extras->reuse->names_vars ? is_listed(hasher, name)
                                                         : names_have(hasher->names, name);
}

static void add_if_used(void *context, const char *name, const Value *value) {
    if (variable_counts(context, name))
        add_variable(context, name, value);
}

static void add_environment_variable(Hasher *hasher, const char *name) {
    if (getenv(name) && !environment_name_is_volatile(name))
        add_value(hasher, "environment variable", name, value_text(hasher->arena, getenv(name)));
}

/* A variable or an `env` entry hides the environment's from commands, but not from `${env.X}`. */
static bool environment_variable_counts(const Hasher *hasher, const char *name) {
    const char *looked_up = arena_format(hasher->arena, ENVIRONMENT_PREFIX "%s", name);
    if (names_have(hasher->names, looked_up) || is_listed(hasher, looked_up))
        return true;
    return (names_have(hasher->names, name) || is_listed(hasher, name)) &&
           !scope_get(hasher->now->visible, name) &&
           !has_env_entry(hasher->now->scenario->library, name);
}

static bool looks_up_export(const Hasher *hasher, const EnvEntry *entry) {
    for (size_t i = 0; i < entry->looked_up->length; i++) {
        const char *name = entry->looked_up->items[i]->text;
        const Value *given = scope_get(hasher->now->vars, name);
        if (!text_starts_with(name, ENVIRONMENT_PREFIX) &&
            (!given || given != scope_get(hasher->now->visible, name)))
            return true;
    }
    return false;
}

/* An entry that was used counts by its value. If that needs an export, it counts by its template
 * and what the template looks up, which comes to the same and can be compared by a forecast. */
static void add_env_entry(Hasher *hasher, const EnvEntry *entry) {
    bool is_used = variable_counts(hasher, entry->name);
    bool by_value = is_used && entry->value && (entry->is_drawn || !looks_up_export(hasher, entry));
    add_value(hasher, "env entry", entry->name, by_value ? entry->value : entry->written);
    for (size_t i = 0; !by_value && i < entry->looked_up->length; i++) {
        const char *name = entry->looked_up->items[i]->text;
        const Value *value = scope_get(hasher->now->visible, name);
        if (text_starts_with(name, ENVIRONMENT_PREFIX))
            add_environment_variable(hasher, name + strlen(ENVIRONMENT_PREFIX));
        else if (is_used && value)
            add_variable(hasher, name, value);
    }
}

const Value *fingerprint_with_values(Fingerprint fingerprint, const NameSet *names) {
    Arena *arena = fingerprint.project->arena;
    const ReuseContext *now = &fingerprint.context;
    Hasher hasher = {.arena = arena, .now = now, .fingerprint = fingerprint, .names = names};
    scope_visit(now->visible, add_if_used, &hasher);
    for (char *const *entry = environ; *entry; entry++) {
        const char *name = arena_text(arena, *entry, strcspn(*entry, "="));
        if (environment_variable_counts(&hasher, name))
            add_environment_variable(&hasher, name);
    }
    EnvEntries entries = env_entries_expand(arena, now->scenario->library, now->visible);
    for (size_t i = 0; i < entries.count; i++)
        add_env_entry(&hasher, &entries.items[i]);
    return scope_to_map(arena, hasher.fingerprint.hashes);
}
