/* Turns a scene into a value. */
#include "scenario/model/portable.h"

#include "scenario/model/portable_numbers.h"

/* With no default, the compiler points here when ActKind grows. */
static int64_t pack_act_kind(ActKind kind) {
    switch (kind) {
    case ACT_RUN:
    case ACT_START:
    case ACT_PLUGIN:
    case ACT_CALL:
    case ACT_DEFER:
        break;
    }
    return kind;
}

typedef struct Packer {
    Arena *arena;
    const Scenario *scenario;
    VEC(const Scene *) scenes; /* packed, or still to be */
    const Map *needs;          /* as given to portable_pack */
    Map numbers;               /* by name: the index in `scenes`, plus one */
} Packer;

static const Value *pack_refs(Packer *packer, RefList refs) {
    ValueVec numbers = {0};
    for (size_t i = 0; i < refs.count; i++) {
        const Scene *scene = &packer->scenario->scenes[refs.items[i].scene];
        void **number = map_slot(&packer->numbers, scene->name);
        if (!*number) {
            VEC_PUSH(packer->scenes, scene);
            *number = map_number(packer->scenes.count);
        }
        VEC_PUSH(numbers, value_integer(packer->arena, (intptr_t)*number - 1));
    }
    return value_finish(packer->arena, VALUE_LIST, &numbers);
}

static const Value *pack_names(Arena *arena, NameList names) {
    return value_collection(arena, VALUE_LIST, names.items, names.count);
}

static void put_nonzero(Arena *arena, ValueVec *entries, const char *key, int64_t number) {
    value_put(arena, entries, key, number ? value_integer(arena, number) : NULL);
}

static void pack_limits(Arena *arena, ValueVec *entries, Micros timeout, Retry retry) {
    put_nonzero(arena, entries, "timeout", timeout);
    put_nonzero(arena, entries, "retries", retry.times);
    put_nonzero(arena, entries, "interval", retry.interval);
}

static void pack_plugin_act(Arena *arena, ValueVec *entries, const Step *step) {
    const Act *act = step->declared;
    value_put(arena, entries, "argument", step->argument);
    value_put(arena, entries, "function", value_text(arena, act->name));
    put_nonzero(arena, entries, "flags", act->flags);
    put_nonzero(arena, entries, "is_scene", act->is_scene);

    value_put(arena, entries, "plugin", value_text(arena, act->plugin->name));
    value_put(arena, entries, "path",
              act->plugin->path ? value_text(arena, act->plugin->path) : NULL);
    put_nonzero(arena, entries, "is_bundled", act->plugin->is_bundled);
    put_nonzero(arena, entries, "is_stateful", act->plugin->is_stateful);
}

static const Value *pack_steps(Packer *packer, const Scene *scene) {
    Arena *arena = packer->arena;
    ValueVec steps = {0};
    for (const Step *step = scene->steps; step && step < scene->steps + scene->step_count; step++) {
        ValueVec entries = {0};
        put_nonzero(arena, &entries, "kind", pack_act_kind(step->kind));
        value_put(arena, &entries, "act", step->act);
        value_put(arena, &entries, "definition", step->definition);
        if (step->kind == ACT_PLUGIN)
            pack_plugin_act(arena, &entries, step);
        if (step->kind == ACT_CALL)
            value_put(arena, &entries, "callee",
                      pack_refs(packer, (RefList){&(Ref){.scene = step->callee}, 1}));
        put_nonzero(arena, &entries, "opens", step->opens);
        put_nonzero(arena, &entries, "deferred", step->deferred_count);
        value_put(arena, &entries, "with", step->arguments);
        if (step->capture != value_get_option(step->definition, "capture"))
            value_put(arena, &entries, "capture", step->capture);
        value_put(arena, &entries, "if", step->condition);
        value_put(arena, &entries, "for_each", step->for_each);
        pack_limits(arena, &entries, step->timeout, step->retry);
        put_nonzero(arena, &entries, "within", step->eventually.within);
        put_nonzero(arena, &entries, "pause", step->eventually.interval);
        VEC_PUSH(steps, value_finish(arena, VALUE_MAP, &entries));
    }
    return value_finish(arena, VALUE_LIST, &steps);
}

static void pack_needs(Packer *packer, ValueVec *entries, const Scene *scene) {
    const PackedNeeds *own = packer->needs ? map_get(packer->needs, scene->name) : NULL;
    if (own && own->needs.count)
        value_put(packer->arena, entries, "needs", pack_refs(packer, own->needs));
    if (own && own->fixture_cleanups.count)
        value_put(packer->arena, entries, "cleanups", pack_refs(packer, own->fixture_cleanups));
}

static const Value *pack_scene(Packer *packer, const Scene *scene) {
    Arena *arena = packer->arena;
    const SceneExtras *extras = scene->extras;
    ValueVec entries = {0};
    ValueVec chains = {0};
    value_put(arena, &entries, "name", value_text(arena, scene->name));
    value_put(arena, &entries, "file", value_text(arena, scene->place.source->path));
    value_put(arena, &entries, "folder", value_text(arena, scene_folder(packer->scenario, scene)));
    put_nonzero(arena, &entries, "line", scene->place.line);
    put_nonzero(arena, &entries, "disabled", extras->disabled != NULL);
    value_put(arena, &entries, "steps", pack_steps(packer, scene));
    pack_limits(arena, &entries, extras->timeout, extras->retry);
    value_put(arena, &entries, "row", extras->row);
    value_put(arena, &entries, "owner",
              scene->is_shared ? value_text(arena, scene->library->key) : NULL);
    put_nonzero(arena, &entries, "closes_always", extras->closes_always);
    put_nonzero(arena, &entries, "is_deferred", extras->is_deferred);
    value_put(arena, &entries, "if", extras->condition);
    value_put(arena, &entries, "params",
              extras->params.count ? pack_names(arena, extras->params) : NULL);
    value_put(arena, &entries, "param_defaults", extras->param_defaults);
    pack_needs(packer, &entries, scene);
    if (extras->narrows_exports)
        value_put(arena, &entries, "export", pack_names(arena, extras->exports));
    if (extras->closed_by.count)
        value_put(arena, &entries, "closed_by", pack_refs(packer, extras->closed_by));
    for (size_t i = 0; i < extras->chain_count; i++)
        VEC_PUSH(chains, pack_refs(packer, extras->chains[i]));
    if (chains.count)
        value_put(arena, &entries, "chains", value_finish(arena, VALUE_LIST, &chains));
    return value_finish(arena, VALUE_MAP, &entries);
}

const Value *portable_pack(Arena *arena, const Scenario *scenario, const Scene *scene,
                           const Map *needs) {
    Packer packer = {.arena = arena, .scenario = scenario, .needs = needs};
    VEC_PUSH(packer.scenes, scene);
    *map_slot(&packer.numbers, scene->name) = map_number(1);
    ValueVec scenes = {0};
    for (size_t i = 0; i < packer.scenes.count; i++) {
        const Value *packed = pack_scene(&packer, packer.scenes.items[i]);
        VEC_PUSH(scenes, packed);
    }
    VEC_FREE(packer.scenes);
    map_free(&packer.numbers);
    ValueVec envs = {0};
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        if (scenario->library->layers[i]->env)
            VEC_PUSH(envs, scenario->library->layers[i]->env);
    ValueVec entries = {0};
    value_put(arena, &entries, "name", value_text(arena, scenario->name));
    value_put(arena, &entries, "key", value_text(arena, scenario->library->key));
    value_put(arena, &entries, "env", value_finish(arena, VALUE_LIST, &envs));
    value_put(arena, &entries, "secrets", pack_names(arena, scenario->secrets));
    value_put(arena, &entries, "scenes", value_finish(arena, VALUE_LIST, &scenes));
    return value_finish(arena, VALUE_MAP, &entries);
}
