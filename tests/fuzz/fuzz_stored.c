/* Any bytes as a value from a damaged store, and that value as a packed closer. The input is also
 * taken as JSON, in which a packed scene's shape is easier to keep and to vary. */
#include "base/codec.h"
#include "base/json.h"
#include "fuzz.h"
#include "plan/needs.h"
#include "scenario/model/portable.h"

static void check_refs(const Scenario *scenario, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        INVARIANT(refs.items[i].scene >= 0 && (size_t)refs.items[i].scene < scenario->scene_count);
}

/* What the runner takes for granted, because the loader sees to it. */
static void check_scene(const Scenario *scenario, const Scene *scene) {
    check_refs(scenario, scene->extras->closed_by);
    for (size_t i = 0; i < scene->extras->chain_count; i++)
        check_refs(scenario, scene->extras->chains[i]);
    INVARIANT(scene->extras->timeout >= 0 && scene->extras->retry.interval >= 0);
    for (size_t i = 0; i < scene->step_count; i++) {
        const Step *step = &scene->steps[i];
        INVARIANT(step->act && value_is_scalar(step->act) && step->argument);
        INVARIANT(step->definition && step->definition->kind == VALUE_MAP);
        INVARIANT((step->kind == ACT_PLUGIN) == (step->declared != NULL));
        INVARIANT(step->timeout >= 0 && step->retry.times >= 0 && step->retry.interval >= 0);
    }
}

/* With no cycle, each round finds another scene whose members all end. */
static void check_chains_end(Arena *arena, const Scenario *scenario) {
    bool *ends = ARENA_ARRAY(arena, bool, scenario->scene_count);
    for (size_t round = 0; round < scenario->scene_count; round++) {
        for (size_t i = 0; i < scenario->scene_count; i++) {
            IndexVec members = {0};
            scene_add_members(&scenario->scenes[i], &members);
            while (members.count && ends[VEC_LAST(members)])
                members.count--;
            ends[i] = !members.count;
            VEC_FREE(members);
        }
    }
    for (size_t i = 0; i < scenario->scene_count; i++)
        INVARIANT(ends[i]);
}

static void check_packed(Arena *arena, const Value *packed) {
    const Scenario *scenario = packed ? portable_unpack(arena, packed) : NULL;
    if (!scenario)
        return;
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        INVARIANT(scenario->library->layers[i]->env->kind == VALUE_MAP);
    for (size_t i = 0; i < scenario->scene_count; i++)
        check_scene(scenario, &scenario->scenes[i]);
    check_chains_end(arena, scenario);
    const Value *repacked = portable_pack(arena, scenario, scenario->scenes, NULL);
    INVARIANT(portable_unpack(arena, value_after_storing(arena, repacked)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const Value *decoded = value_decode(&arena, data, size);
    if (decoded) {
        Buffer json = {0};
        json_write(&json, value_after_storing(&arena, decoded));
        buffer_free(&json);
    }
    check_packed(&arena, decoded);
    check_packed(&arena, input_json(&(Input){(const char *)data, size}, &arena));
    arena_free(&arena);
    return 0;
}
