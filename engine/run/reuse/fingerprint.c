#include "run/reuse/fingerprint.h"

#include "base/sha256.h"
#include "base/text.h"
#include "plan/needs.h"
#include "run/cleanup/readers.h"
#include "run/reuse/inputs.h"
#include "step/variables/template.h"

#include <errno.h>
#include <string.h>

typedef struct Gatherer {
    Arena *arena;
    const Circumstances *now;
    const Scope *hashes;
    Facts facts;
} Gatherer;

static void add_hash(Gatherer *gatherer, const char *kind, const char *name, const char *hash) {
    Arena *arena = gatherer->arena;
    gatherer->hashes =
        scope_set(arena, gatherer->hashes, arena_format(arena, "%s '%s'", kind, name),
                  value_text(arena, hash));
}

static void add_fact(Gatherer *gatherer, const char *kind, const char *name, const Value *value) {
    Buffer text = {0};
    value_write_text(&text, value);
    add_hash(gatherer, kind, name, sha256_of(text.data, text.length).hex);
    buffer_free(&text);
}

static void add_environment_variable(void *context, const char *name) {
    /* The shell and insdog set these themselves. */
    static const char *const shifting[] = {"PWD", "OLDPWD", "SHLVL", "_"};
    Gatherer *gatherer = context;
    if (text_starts_with(name, "env."))
        name += strlen("env.");
    else if (scope_get(gatherer->now->visible, name) || text_starts_with(name, "INSDOG_"))
        return;
    for (size_t i = 0; i < COUNT_OF(shifting); i++)
        if (text_equal(name, shifting[i]))
            return;
    const char *text = getenv(name);
    if (text)
        add_fact(gatherer, "environment variable", name, value_text(gatherer->arena, text));
}

/* `hash` is as an InputVisitor gets it. */
static void add_file(Gatherer *gatherer, const char *kind, const char *path, const char *hash) {
    if (hash)
        add_hash(gatherer, kind, path, hash);
    else
        gatherer->facts.doubt = arena_format(gatherer->arena, "%s '%s' cannot be read: %s", kind,
                                             path, strerror(errno));
}

static void add_plugin_file(void *context, const char *path, const char *hash) {
    add_file(context, "plugin", path, hash);
}

/* Those that define the scene or its acts; each is read once. */
static void add_plugins(Gatherer *gatherer, const Scene *scene) {
    for (size_t i = 0; i <= scene->step_count; i++) {
        const Act *act = i < scene->step_count ? scene->steps[i].declared : NULL;
        const Plugin *plugin = act ? act->plugin : scene->library->plugin;
        if (plugin && plugin->path &&
            !scope_get(gatherer->hashes,
                       arena_format(gatherer->arena, "plugin '%s'", plugin->path)))
            inputs_visit_file(plugin->path, add_plugin_file, gatherer);
    }
}

/* The scene's and its members', with the environment variables that they name. */
static void add_definitions(Gatherer *gatherer) {
    const Scenario *scenario = gatherer->now->scenario;
    IndexVec pending = {0};
    Map seen = {0};
    VEC_PUSH(pending, (int32_t)(gatherer->now->scene - scenario->scenes));
    while (pending.count) {
        const Scene *scene = &scenario->scenes[VEC_POP(pending)];
        void **mark = map_slot(&seen, scene->name);
        if (*mark)
            continue;
        *mark = gatherer;
        const Value *parts[] = {scene->definition,
                                value_text(gatherer->arena, scene_folder(scenario, scene))};
        add_fact(gatherer, "the definition of", scene->name,
                 value_collection(gatherer->arena, VALUE_LIST, parts, COUNT_OF(parts)));
        value_visit_variables(scene->definition, add_environment_variable, gatherer);
        add_plugins(gatherer, scene);
        scene_add_members(scene, &pending);
    }
    map_free(&seen);
    VEC_FREE(pending);
}

static void add_env_entries(Gatherer *gatherer) {
    const Library *library = gatherer->now->scenario->library;
    for (size_t layer = 0; layer < library->layer_count; layer++) {
        const Value *env = library->layers[layer]->env;
        for (size_t i = 0; env && i < env->length; i++)
            add_fact(gatherer, "env entry", value_key_at(env, i)->text, value_at(env, i));
        if (env)
            value_visit_variables(env, add_environment_variable, gatherer);
    }
}

static void add_variable(void *context, const char *name, const Value *value) {
    Gatherer *gatherer = context;
    const Value *given = scope_get(gatherer->now->vars, name);
    if (given)
        add_fact(gatherer, "variable", name, given);
    if (value != given)
        add_fact(gatherer, EXPORT_FACT, name, value);
}

static void add_variables(Gatherer *gatherer) {
    const Circumstances *now = gatherer->now;
    const Reuse *reuse = now->scene->extras->reuse;
    /* A hook's export may differ in each run, as a port does. If there is a check, it decides. */
    if (!reuse->names_vars)
        scope_visit(scene_has_check(now->scene) ? now->vars : now->hooks, add_variable, gatherer);
    for (size_t i = 0; i < reuse->vars.count; i++) {
        const char *name = reuse->vars.items[i]->text;
        const Value *value = scope_get(now->visible, name);
        if (value)
            add_variable(gatherer, name, value);
        else
            add_environment_variable(gatherer, name);
    }
}

static void add_input(void *context, const char *path, const char *hash) {
    add_file(context, "input", path, hash);
}

static void add_inputs(Gatherer *gatherer) {
    const Scene *scene = gatherer->now->scene;
    NameList inputs = scene->extras->reuse->inputs;
    for (size_t i = 0; i < inputs.count; i++) {
        Fault fault = {0};
        const Value *pattern =
            template_expand_text(gatherer->arena, inputs.items[i], gatherer->now->visible, &fault);
        if (!pattern)
            gatherer->facts.doubt = arena_format(gatherer->arena, "input '%s': %s",
                                                 inputs.items[i]->text, fault.message);
        else if (!inputs_visit(scene_folder(gatherer->now->scenario, scene), pattern->text,
                               add_input, gatherer))
            gatherer->facts.unmatched = pattern->text;
    }
}

Facts facts_gather(Arena *arena, const Circumstances *now) {
    Gatherer gatherer = {.arena = arena, .now = now};
    add_definitions(&gatherer);
    add_env_entries(&gatherer);
    add_variables(&gatherer);
    add_inputs(&gatherer);
    gatherer.facts.hashes = scope_to_map(arena, gatherer.hashes);
    return gatherer.facts;
}
