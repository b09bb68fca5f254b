#include "run/fingerprint/fingerprint.h"

#include "base/sha256.h"
#include "base/text.h"
#include "plan/needs.h"
#include "run/cleanup/readers.h"
#include "run/fingerprint/inputs.h"
#include "step/variables/template.h"

#include <errno.h>
#include <string.h>

typedef struct Fingerprinter {
    Arena *arena;
    const ReuseContext *now;
    const Scope *hashes;
    ValueVec warnings;
    Fingerprint fingerprint;
} Fingerprinter;

static void add_hash(Fingerprinter *fingerprinter, const char *kind, const char *name,
                     const char *hash) {
    Arena *arena = fingerprinter->arena;
    fingerprinter->hashes =
        scope_set(arena, fingerprinter->hashes, arena_format(arena, "%s '%s'", kind, name),
                  value_text(arena, hash));
}

static void add_value_hash(Fingerprinter *fingerprinter, const char *kind, const char *name,
                           const Value *value) {
    Buffer text = {0};
    value_write_text(&text, value);
    add_hash(fingerprinter, kind, name, sha256_of(text.data, text.length).hex);
    buffer_free(&text);
}

static void add_environment_variable(void *context, const char *name) {
    /* The shell and insdog set these themselves. */
    static const char *const shifting[] = {"PWD", "OLDPWD", "SHLVL", "_"};
    Fingerprinter *fingerprinter = context;
    if (text_starts_with(name, "env."))
        name += strlen("env.");
    else if (scope_get(fingerprinter->now->visible, name) || text_starts_with(name, "INSDOG_"))
        return;
    for (size_t i = 0; i < COUNT_OF(shifting); i++)
        if (text_equal(name, shifting[i]))
            return;
    const char *text = getenv(name);
    if (text)
        add_value_hash(fingerprinter, "environment variable", name,
                       value_text(fingerprinter->arena, text));
}

/* `hash` is as an InputVisitor gets it. */
static void add_file(Fingerprinter *fingerprinter, const char *kind, const char *path,
                     const char *hash) {
    if (hash)
        add_hash(fingerprinter, kind, path, hash);
    else
        fingerprinter->fingerprint.doubt = arena_format(
            fingerprinter->arena, "%s '%s' cannot be read: %s", kind, path, strerror(errno));
}

static void add_plugin_file(void *context, const char *path, const char *hash) {
    add_file(context, "plugin", path, hash);
}

/* Adds the plugins that define the scene or its acts; each file is read once. */
static void add_plugins(Fingerprinter *fingerprinter, const Scene *scene) {
    for (size_t i = 0; i <= scene->step_count; i++) {
        const Act *act = i < scene->step_count ? scene->steps[i].declared : NULL;
        const Plugin *plugin = act ? act->plugin : scene->library->plugin;
        if (plugin && plugin->path &&
            !scope_get(fingerprinter->hashes,
                       arena_format(fingerprinter->arena, "plugin '%s'", plugin->path)))
            inputs_visit_file(plugin->path, add_plugin_file, fingerprinter);
    }
}

/* Adds the definitions of the scene and its members, and the environment variables that they name.
 */
static void add_definitions(Fingerprinter *fingerprinter) {
    const Scenario *scenario = fingerprinter->now->scenario;
    IndexVec pending = {0};
    Map seen = {0};
    VEC_PUSH(pending, (int32_t)(fingerprinter->now->scene - scenario->scenes));
    while (pending.count) {
        const Scene *scene = &scenario->scenes[VEC_POP(pending)];
        void **mark = map_slot(&seen, scene->name);
        if (*mark)
            continue;
        *mark = fingerprinter;
        const Value *parts[] = {scene->definition,
                                value_text(fingerprinter->arena, scene_folder(scenario, scene))};
        add_value_hash(fingerprinter, "the definition of", scene->name,
                       value_collection(fingerprinter->arena, VALUE_LIST, parts, COUNT_OF(parts)));
        value_visit_variables(scene->definition, add_environment_variable, fingerprinter);
        add_plugins(fingerprinter, scene);
        scene_add_members(scene, &pending);
    }
    map_free(&seen);
    VEC_FREE(pending);
}

static void add_env_entries(Fingerprinter *fingerprinter) {
    const Library *library = fingerprinter->now->scenario->library;
    for (size_t layer = 0; layer < library->layer_count; layer++) {
        const Value *env = library->layers[layer]->env;
        for (size_t i = 0; env && i < env->length; i++)
            add_value_hash(fingerprinter, "env entry", value_key_at(env, i)->text,
                           value_at(env, i));
        if (env)
            value_visit_variables(env, add_environment_variable, fingerprinter);
    }
}

static void add_variable(void *context, const char *name, const Value *value) {
    Fingerprinter *fingerprinter = context;
    const Value *given = scope_get(fingerprinter->now->vars, name);
    if (given)
        add_value_hash(fingerprinter, "variable", name, given);
    if (value != given)
        add_value_hash(fingerprinter, EXPORT_ENTRY, name, value);
}

static void add_variables(Fingerprinter *fingerprinter) {
    const ReuseContext *now = fingerprinter->now;
    const Reuse *reuse = now->scene->extras->reuse;
    /* A hook's export may differ in each run, as a port does. If there is a check, it decides. */
    if (!reuse->names_vars)
        scope_visit(scene_has_check(now->scene) ? now->vars : now->hooks, add_variable,
                    fingerprinter);
    for (size_t i = 0; i < reuse->vars.count; i++) {
        const char *name = reuse->vars.items[i]->text;
        const Value *value = scope_get(now->visible, name);
        if (value)
            add_variable(fingerprinter, name, value);
        else
            add_environment_variable(fingerprinter, name);
    }
}

static void add_input(void *context, const char *path, const char *hash) {
    add_file(context, "input", path, hash);
}

static void add_inputs(Fingerprinter *fingerprinter) {
    const Scene *scene = fingerprinter->now->scene;
    NameList inputs = scene->extras->reuse->inputs;
    for (size_t i = 0; i < inputs.count; i++) {
        Fault fault = {0};
        const Value *pattern = template_expand_text(fingerprinter->arena, inputs.items[i],
                                                    fingerprinter->now->visible, &fault);
        if (!pattern)
            fingerprinter->fingerprint.doubt = arena_format(fingerprinter->arena, "input '%s': %s",
                                                            inputs.items[i]->text, fault.message);
        else if (!inputs_visit(scene_folder(fingerprinter->now->scenario, scene), pattern->text,
                               add_input, fingerprinter))
            VEC_PUSH(fingerprinter->warnings,
                     value_text(fingerprinter->arena,
                                arena_format(fingerprinter->arena,
                                             "the input '%s' of '%s' matches no file",
                                             pattern->text, scene->name)));
    }
}

Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now) {
    Fingerprinter fingerprinter = {.arena = arena, .now = now};
    add_definitions(&fingerprinter);
    add_env_entries(&fingerprinter);
    add_variables(&fingerprinter);
    add_inputs(&fingerprinter);
    fingerprinter.fingerprint.hashes = scope_to_map(arena, fingerprinter.hashes);
    fingerprinter.fingerprint.warnings =
        (NameList){ARENA_KEEP(arena, fingerprinter.warnings), fingerprinter.warnings.count};
    fingerprinter.fingerprint.context = *now;
    VEC_FREE(fingerprinter.warnings);
    return fingerprinter.fingerprint;
}

const Value *fingerprint_after_build(Arena *arena, Fingerprint fingerprint, const Scope *exports) {
    (void)arena;
    (void)exports;
    return fingerprint.hashes;
}
