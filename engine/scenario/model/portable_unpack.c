/* Reads what portable_pack.c wrote, in this release or an earlier one. */
#include "scenario/model/portable.h"

#include "base/text.h"
#include "scenario/model/portable_numbers.h"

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

/* `later` is the number of steps that follow. */
static Step unpack_step(Unpacker *unpacker, const Value *packed, size_t later) {
    const Value *definition = mapping_or_null(value_get(packed, "definition"));
    const Value *name = value_get_option(definition, "name");
    Step step = {.kind = (ActKind)unpack_number(unpacker, packed, "kind", LAST_ACT_KIND),
                 .retry = unpack_retry(unpacker, packed),
                 .timeout = unpack_number(unpacker, packed, "timeout", LONGEST_DURATION),
                 .eventually = {unpack_number(unpacker, packed, "within", LONGEST_DURATION),
                                unpack_number(unpacker, packed, "pause", LONGEST_DURATION)},
                 .opens = value_get(packed, "opens") != NULL,
                 .deferred_count =
                     (uint32_t)unpack_number(unpacker, packed, "deferred", (int64_t)later),
                 .definition = definition,
                 .act = value_get(packed, "act"),
                 .argument = value_get(definition, unpack_text(unpacker, packed, "act")),
                 .name = name && value_is_scalar(name) ? name->text : NULL,
                 .expect = mapping_or_null(value_get_option(definition, "expect")),
                 .capture = mapping_or_null(value_get(packed, "capture")
                                                ? value_get(packed, "capture")
                                                : value_get_option(definition, "capture"))};
    if (step.kind == ACT_PLUGIN)
        unpack_plugin_act(unpacker, packed, &step);
    unpack_composition(unpacker, packed, &step);
    unpacker->damaged |= !step.argument || !definition;
    return step;
}

static const SceneExtras *unpack_extras(Unpacker *unpacker, const Value *packed) {
    NameList chains = items_of(value_get(packed, "chains"));
    SceneExtras *extras = ARENA_NEW(unpacker->arena, SceneExtras);
    *extras =
        (SceneExtras){.disabled = value_get(packed, "disabled") ? "" : NULL,
                      .closed_by = unpack_refs(unpacker, value_get(packed, "closed_by")),
                      .chains = ARENA_ARRAY(unpacker->arena, RefList, chains.count),
                      .chain_count = chains.count,
                      .params = unpack_names(unpacker, value_get(packed, "params")),
                      .param_defaults = mapping_or_null(value_get(packed, "param_defaults")),
                      .condition = mapping_or_null(value_get(packed, "if")),
                      .closes_always = value_get(packed, "closes_always") != NULL,
                      .is_deferred = value_get(packed, "is_deferred") != NULL,
                      .fixture_cleanups = unpack_refs(unpacker, value_get(packed, "cleanups")),
                      .narrows_exports = value_get(packed, "export") != NULL,
                      .exports = unpack_names(unpacker, value_get(packed, "export")),
                      .timeout = unpack_number(unpacker, packed, "timeout", LONGEST_DURATION),
                      .retry = unpack_retry(unpacker, packed),
                      .row = mapping_or_null(value_get(packed, "row"))};
    for (size_t i = 0; i < chains.count; i++)
        extras->chains[i] = unpack_refs(unpacker, chains.items[i]);
    return extras;
}

/* Whether the steps of each `defer` end within those of the one around it. */
static bool are_nested(const Step *steps, size_t count, int depth) {
    for (size_t i = 0; i < count; i += 1 + steps[i].deferred_count)
        if (steps[i].deferred_count >= count - i ||
            (steps[i].kind == ACT_DEFER) != (steps[i].deferred_count > 0) ||
            depth > VALUE_MAX_DEPTH ||
            !are_nested(steps + i + 1, steps[i].deferred_count, depth + 1))
            return false;
    return true;
}

static Scene unpack_scene(Unpacker *unpacker, const Value *packed) {
    Source *source = ARENA_NEW(unpacker->arena, Source);
    source->path = source->real_path = unpack_text(unpacker, packed, "file");
    source->folder = unpack_text(unpacker, packed, "folder");
    NameList packed_steps = items_of(value_get(packed, "steps"));
    Step *steps = ARENA_ARRAY(unpacker->arena, Step, packed_steps.count);
    for (size_t i = 0; i < packed_steps.count; i++)
        steps[i] = unpack_step(unpacker, packed_steps.items[i], packed_steps.count - i - 1);
    unpacker->damaged = unpacker->damaged || !are_nested(steps, packed_steps.count, 0);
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
