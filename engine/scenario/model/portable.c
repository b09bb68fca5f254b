#include "scenario/model/portable.h"

#include "base/text.h"

/* Stores hold these numbers, so none may ever change. A new kind of act takes the next number, and
 * becomes LAST_ACT_KIND. Values are stored with their kind and style, by base/codec.c. */
enum { LAST_ACT_KIND = ACT_CALL };
_Static_assert(ACT_RUN == 0 && ACT_START == 1 && ACT_PLUGIN == 2 && ACT_CALL == 3,
               "stored as a step's kind");
_Static_assert(VALUE_NULL == 0 && VALUE_BOOL == 1 && VALUE_NUMBER == 2 && VALUE_TEXT == 3 &&
                   VALUE_LIST == 4 && VALUE_MAP == 5,
               "stored as a value's kind");
_Static_assert(VALUE_QUOTED == 0 && VALUE_PLAIN == 1 && VALUE_BLOCK == 2,
               "stored as a value's style");
_Static_assert(INSDOG_ANY_KEYS == 16 && INSDOG_VERBATIM == 32 && INSDOG_OPENS == 64 &&
                   INSDOG_EXPECTATIONS == 1024,
               "stored as an act's flags");

/* With no default, the compiler points here when ActKind grows. */
static int64_t pack_act_kind(ActKind kind) {
    switch (kind) {
    case ACT_RUN:
    case ACT_START:
    case ACT_PLUGIN:
    case ACT_CALL:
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
            *number = (void *)packer->scenes.count;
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
        value_put(arena, &entries, "with", step->arguments);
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
    VEC(Ref) needs = {0};
    for (size_t i = 0; packer->needs && i < scene->depends_on.count; i++) {
        Ref ref = scene->depends_on.items[i];
        if (ref.scenario == NO_SCENE &&
            map_get(packer->needs, packer->scenario->scenes[ref.scene].name))
            VEC_PUSH(needs, ref);
    }
    if (needs.count)
        value_put(packer->arena, entries, "needs",
                  pack_refs(packer, (RefList){needs.items, needs.count}));
    VEC_FREE(needs);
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
    pack_refs(&packer, (RefList){&(Ref){.scene = (int32_t)(scene - scenario->scenes)}, 1});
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

typedef struct Unpacker {
    Arena *arena;
    Scenario *scenario;
    bool damaged;
} Unpacker;

static NameList items_of(const Value *list) {
    return list && list->kind == VALUE_LIST ? (NameList){list->items, list->length} : (NameList){0};
}

static const char *unpack_text(Unpacker *unpacker, const Value *map, const char *key) {
    const char *text = value_get_text(map, key);
    unpacker->damaged |= !text;
    return text ? text : "";
}

static NameList unpack_names(Unpacker *unpacker, const Value *list) {
    NameList names = items_of(list);
    for (size_t i = 0; i < names.count; i++)
        unpacker->damaged |= !value_is_scalar(names.items[i]);
    return names;
}

static RefList unpack_refs(Unpacker *unpacker, const Value *list) {
    NameList numbers = items_of(list);
    RefList refs = {ARENA_ARRAY(unpacker->arena, Ref, numbers.count), numbers.count};
    for (size_t i = 0; i < numbers.count; i++) {
        int64_t number = 0;
        unpacker->damaged |= !value_to_integer(numbers.items[i], &number) ||
                             (uint64_t)number >= unpacker->scenario->scene_count;
        refs.items[i] = (Ref){numbers.items[i], NO_SCENE, (int32_t)number};
    }
    return refs;
}

/* 0 if it is absent. */
static int64_t unpack_number(Unpacker *unpacker, const Value *map, const char *key, int64_t most) {
    int64_t number = value_get_integer(map, key);
    unpacker->damaged |= number < 0 || number > most;
    return number;
}

static Retry unpack_retry(Unpacker *unpacker, const Value *packed) {
    return (Retry){(int32_t)unpack_number(unpacker, packed, "retries", INT32_MAX),
                   unpack_number(unpacker, packed, "interval", LONGEST_DURATION)};
}

static const Value *mapping_or_null(const Value *value) {
    return value && value->kind == VALUE_MAP ? value : NULL;
}

static void unpack_plugin_act(Unpacker *unpacker, const Value *packed, Step *step) {
    Plugin plugin = {.name = unpack_text(unpacker, packed, "plugin"),
                     .path = value_get_text(packed, "path"),
                     .is_bundled = value_get(packed, "is_bundled") != NULL,
                     .is_stateful = value_get(packed, "is_stateful") != NULL};
    Act act = {.plugin = arena_copy(unpacker->arena, &plugin, sizeof plugin),
               .name = unpack_text(unpacker, packed, "function"),
               .flags = (unsigned)value_get_integer(packed, "flags"),
               .is_scene = value_get(packed, "is_scene") != NULL};
    step->declared = arena_copy(unpacker->arena, &act, sizeof act);
    step->argument = mapping_or_null(value_get(packed, "argument"));
}

static void unpack_composition(Unpacker *unpacker, const Value *packed, Step *step) {
    step->arguments = mapping_or_null(value_get(packed, "with"));
    step->condition = mapping_or_null(value_get(packed, "if"));
    step->for_each = mapping_or_null(value_get(packed, "for_each"));
    unpacker->damaged |= step->for_each && step->for_each->length != 1;
    if (step->kind != ACT_CALL)
        return;
    RefList callee = unpack_refs(unpacker, value_get(packed, "callee"));
    unpacker->damaged |= callee.count != 1;
    step->callee = callee.count ? callee.items->scene : NO_SCENE;
}

static Step unpack_step(Unpacker *unpacker, const Value *packed) {
    const Value *definition = mapping_or_null(value_get(packed, "definition"));
    const Value *name = value_get_option(definition, "name");
    Step step = {.kind = (ActKind)unpack_number(unpacker, packed, "kind", LAST_ACT_KIND),
                 .retry = unpack_retry(unpacker, packed),
                 .timeout = unpack_number(unpacker, packed, "timeout", LONGEST_DURATION),
                 .eventually = {unpack_number(unpacker, packed, "within", LONGEST_DURATION),
                                unpack_number(unpacker, packed, "pause", LONGEST_DURATION)},
                 .opens = value_get(packed, "opens") != NULL,
                 .definition = definition,
                 .act = value_get(packed, "act"),
                 .argument = value_get(definition, unpack_text(unpacker, packed, "act")),
                 .name = name && value_is_scalar(name) ? name->text : NULL,
                 .expect = mapping_or_null(value_get_option(definition, "expect")),
                 .capture = mapping_or_null(value_get_option(definition, "capture"))};
    if (step.kind == ACT_PLUGIN)
        unpack_plugin_act(unpacker, packed, &step);
    unpack_composition(unpacker, packed, &step);
    unpacker->damaged |= !step.argument || !definition;
    return step;
}

static const SceneExtras *unpack_extras(Unpacker *unpacker, const Value *packed) {
    NameList chains = items_of(value_get(packed, "chains"));
    SceneExtras *extras = ARENA_NEW(unpacker->arena, SceneExtras);
    *extras = (SceneExtras){.disabled = value_get(packed, "disabled") ? "" : NULL,
                            .closed_by = unpack_refs(unpacker, value_get(packed, "closed_by")),
                            .chains = ARENA_ARRAY(unpacker->arena, RefList, chains.count),
                            .chain_count = chains.count,
                            .params = unpack_names(unpacker, value_get(packed, "params")),
                            .param_defaults = mapping_or_null(value_get(packed, "param_defaults")),
                            .condition = mapping_or_null(value_get(packed, "if")),
                            .closes_always = value_get(packed, "closes_always") != NULL,
                            .narrows_exports = value_get(packed, "export") != NULL,
                            .exports = unpack_names(unpacker, value_get(packed, "export")),
                            .timeout = unpack_number(unpacker, packed, "timeout", LONGEST_DURATION),
                            .retry = unpack_retry(unpacker, packed),
                            .row = mapping_or_null(value_get(packed, "row"))};
    for (size_t i = 0; i < chains.count; i++)
        extras->chains[i] = unpack_refs(unpacker, chains.items[i]);
    return extras;
}

static Scene unpack_scene(Unpacker *unpacker, const Value *packed) {
    Source *source = ARENA_NEW(unpacker->arena, Source);
    source->path = source->real_path = unpack_text(unpacker, packed, "file");
    source->folder = unpack_text(unpacker, packed, "folder");
    NameList packed_steps = items_of(value_get(packed, "steps"));
    Step *steps = ARENA_ARRAY(unpacker->arena, Step, packed_steps.count);
    for (size_t i = 0; i < packed_steps.count; i++)
        steps[i] = unpack_step(unpacker, packed_steps.items[i]);
    const char *owner = value_get_text(packed, "owner");
    const Library *library = unpacker->scenario->library;
    if (owner && !text_equal(owner, library->key))
        library = portable_name_scenario(unpacker->arena, "", owner)->library;
    return (Scene){.name = unpack_text(unpacker, packed, "name"),
                   .is_shared = owner != NULL,
                   .depends_on = unpack_refs(unpacker, value_get(packed, "needs")),
                   .place = {source, (uint32_t)value_get_integer(packed, "line"), 1},
                   .library = library,
                   .definition = value_null(),
                   .steps = steps,
                   .step_count = packed_steps.count,
                   .extras = unpack_extras(unpacker, packed)};
}

/* Takes away the scenes that are in no chain of a scene that is left. A cycle's scenes stay. */
static bool has_chain_cycle(const Scenario *scenario) {
    size_t *holders = xcalloc(scenario->scene_count, sizeof(size_t));
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const SceneExtras *extras = scenario->scenes[i].extras;
        for (size_t chain = 0; chain < extras->chain_count; chain++)
            for (size_t at = 0; at < extras->chains[chain].count; at++)
                holders[extras->chains[chain].items[at].scene]++;
    }
    VEC(size_t) taken = {0};
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (!holders[i])
            VEC_PUSH(taken, i);
    for (size_t i = 0; i < taken.count; i++) {
        const SceneExtras *extras = scenario->scenes[taken.items[i]].extras;
        for (size_t chain = 0; chain < extras->chain_count; chain++)
            for (size_t at = 0; at < extras->chains[chain].count; at++)
                if (--holders[extras->chains[chain].items[at].scene] == 0)
                    VEC_PUSH(taken, (size_t)extras->chains[chain].items[at].scene);
    }
    bool has_cycle = taken.count < scenario->scene_count;
    VEC_FREE(taken);
    free(holders);
    return has_cycle;
}

static Scenario *new_scenario(Arena *arena, const char *name, const char *key, NameList envs) {
    Source *source = ARENA_NEW(arena, Source);
    *source = (Source){.path = key, .real_path = key, .folder = "/"};
    const Library **layers = ARENA_ARRAY(arena, const Library *, envs.count);
    for (size_t i = 0; i < envs.count; i++)
        layers[i] = arena_copy(arena, &(Library){.env = envs.items[i]}, sizeof(Library));
    Library *library = ARENA_NEW(arena, Library);
    *library = (Library){.source = source, .key = key, .layers = layers, .layer_count = envs.count};
    Scenario *scenario = ARENA_NEW(arena, Scenario);
    *scenario = (Scenario){.name = name, .library = library};
    return scenario;
}

const Scenario *portable_unpack(Arena *arena, const Value *packed) {
    Unpacker unpacker = {.arena = arena};
    const char *name = unpack_text(&unpacker, packed, "name");
    const char *key = unpack_text(&unpacker, packed, "key");
    Scenario *scenario = new_scenario(arena, name, key, items_of(value_get(packed, "env")));
    NameList scenes = items_of(value_get(packed, "scenes"));
    unpacker.scenario = scenario;
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        unpacker.damaged |= !mapping_or_null(scenario->library->layers[i]->env);
    scenario->secrets = unpack_names(&unpacker, value_get(packed, "secrets"));
    scenario->scenes = ARENA_ARRAY(arena, Scene, scenes.count);
    scenario->scene_count = scenes.count;
    for (size_t i = 0; i < scenes.count; i++)
        scenario->scenes[i] = unpack_scene(&unpacker, scenes.items[i]);
    return unpacker.damaged || !scenes.count || has_chain_cycle(scenario) ? NULL : scenario;
}

const Scenario *portable_name_scenario(Arena *arena, const char *name, const char *key) {
    return new_scenario(arena, name, key, (NameList){0});
}

const Scene *portable_name_scene(Arena *arena, const Scenario *scenario, const char *name) {
    static const SceneExtras no_extras;
    Scene *scene = ARENA_NEW(arena, Scene);
    *scene = (Scene){.name = name,
                     .place = {scenario->library->source, 0, 0},
                     .library = scenario->library,
                     .definition = value_null(),
                     .extras = &no_extras};
    return scene;
}
