#include "plan/needs.h"

#include <string.h>

int32_t scene_closer(const Scene *scene) {
    return scene->extras->closed_by.count ? scene->extras->closed_by.items[0].scene : NO_SCENE;
}

int32_t scene_check(const Scene *scene) {
    const Reuse *reuse = scene->extras->reuse;
    return reuse && reuse->check.count ? reuse->check.items[0].scene : NO_SCENE;
}

bool scene_leaves_resources(const Scene *scene) {
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].opens)
            return true;
    return false;
}

bool scene_opens(const Scene *scene) {
    return scene_closer(scene) != NO_SCENE || scene_leaves_resources(scene);
}

static bool step_may_export(const Step *step) {
    if (step->kind == ACT_DEFER)
        return false;
    if (step->capture || step->opens)
        return true;
    if (step->kind == ACT_CALL)
        return false;
    if (step->kind == ACT_PLUGIN)
        return !step->declared->plugin->path || !step->declared->plugin->is_bundled;
    Buffer command = {0};
    value_write_text(&command, step->argument);
    bool names_the_file = command.length && strstr(command.data, "INSDOG_EXPORT");
    buffer_free(&command);
    return names_the_file;
}

bool scene_may_export(const Scene *scene) {
    if (scene->extras->narrows_exports)
        return scene->extras->exports.count;
    for (size_t i = 0; i < scene->step_count; i += 1 + scene->steps[i].deferred_count)
        if (step_may_export(&scene->steps[i]))
            return true;
    return false;
}

bool scene_checks_itself(const Scene *scene) {
    return scene->extras->chain_count && scene_tests_anything(scene);
}

bool scene_has_check(const Scene *scene) {
    return scene_check(scene) != NO_SCENE || scene_checks_itself(scene);
}

bool scene_is_only_a_name(const Scene *scene) {
    return !scene->step_count && !scene->extras->chain_count && !scene->extras->closed_by.count;
}

bool scene_depends_on(const Scene *scene, int32_t needed) {
    for (size_t i = 0; i < scene->depends_on.count; i++)
        if (scene->depends_on.items[i].scenario == NO_SCENE &&
            scene->depends_on.items[i].scene == needed)
            return true;
    return false;
}

static void add_local_refs(RefList refs, int32_t except, IndexVec *out) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario == NO_SCENE && refs.items[i].scene != except)
            VEC_PUSH(*out, refs.items[i].scene);
}

void refs_add_local(RefList refs, IndexVec *scenes) {
    add_local_refs(refs, NO_SCENE, scenes);
}

void scene_add_implied_needs(const Scenario *scenario, int32_t scene, IndexVec *needs) {
    int32_t partners[] = {scene_closer(&scenario->scenes[scene]),
                          scene_check(&scenario->scenes[scene])};
    for (size_t i = 0; i < COUNT_OF(partners); i++)
        if (partners[i] != NO_SCENE)
            add_local_refs(scenario->scenes[partners[i]].depends_on, scene, needs);
}

void scene_add_all_needs(const Scenario *scenario, int32_t scene, IndexVec *needs) {
    refs_add_local(scenario->scenes[scene].depends_on, needs);
    scene_add_implied_needs(scenario, scene, needs);
}

void scene_add_members(const Scene *scene, IndexVec *members) {
    for (size_t i = 0; i < scene->extras->chain_count; i++)
        refs_add_local(scene->extras->chains[i], members);
    refs_add_local(scene->extras->called_members, members);
}

void scene_add_nested_members(const Scenario *scenario, const Scene *scene, IndexVec *members) {
    IndexVec pending = {0};
    Map seen = {0};
    scene_add_members(scene, &pending);
    for (size_t i = 0; i < pending.count; i++) {
        const Scene *member = &scenario->scenes[pending.items[i]];
        void **mark = map_slot(&seen, member->name);
        if (*mark)
            continue;
        *mark = members;
        VEC_PUSH(*members, pending.items[i]);
        scene_add_members(member, &pending);
    }
    map_free(&seen);
    VEC_FREE(pending);
}

void scene_add_callees(const Scene *scene, IndexVec *callees) {
    refs_add_local(scene->extras->callees, callees);
}
