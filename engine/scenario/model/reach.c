#include "scenario/model/reach.h"

#include "base/text.h"

void reach_add(Reach *reach, const Scene *scene) {
    void **seen = map_slot(&reach->seen, scene->name);
    if (!*seen)
        VEC_PUSH(reach->pending, scene);
    *seen = reach;
}

void reach_add_named(Reach *reach, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario == NO_SCENE && refs.items[i].scene != NO_SCENE)
            reach_add(reach, &reach->scenario->scenes[refs.items[i].scene]);
}

static void add_fixture(Reach *reach, const char *fixture) {
    void **seen = map_slot(&reach->fixtures, fixture);
    if (*seen)
        return;
    *seen = reach;
    for (size_t i = 0; i < reach->scenario->scene_count; i++) {
        const Scene *scene = &reach->scenario->scenes[i];
        for (size_t at = 0; at < scene->extras->fixtures_setup.count; at++)
            if (text_equal(scene->extras->fixtures_setup.items[at]->text, fixture))
                reach_add(reach, scene);
    }
}

void reach_follow(Reach *reach, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    if (reach->ways & REACH_NEEDS) {
        reach_add_named(reach, scene->depends_on);
        for (size_t i = 0; i < scene->fixtures_required.count; i++)
            add_fixture(reach, scene->fixtures_required.items[i]->text);
    }
    for (size_t i = 0; reach->ways & REACH_MEMBERS && i < extras->chain_count; i++)
        reach_add_named(reach, extras->chains[i]);
    if (reach->ways & REACH_MEMBERS)
        reach_add_named(reach, extras->callees);
    if (reach->ways & REACH_PARTNERS) {
        reach_add_named(reach, extras->closed_by);
        if (extras->reuse)
            reach_add_named(reach, extras->reuse->check);
    }
}

const Scene *reach_next(Reach *reach) {
    if (!reach->pending.count)
        return NULL;
    const Scene *scene = VEC_POP(reach->pending);
    reach_follow(reach, scene);
    return scene;
}

void reach_free(Reach *reach) {
    map_free(&reach->seen);
    map_free(&reach->fixtures);
    VEC_FREE(reach->pending);
}
