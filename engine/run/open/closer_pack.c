#include "run/open/closer_pack.h"

#include "base/text.h"
#include "plan/needs.h"
#include "scenario/model/portable.h"
#include "scenario/model/reach.h"

const Scene *visit_next_need(const Scenario *scenario, NeedPath *path) {
    NeedVisit *visit = &VEC_LAST(*path);
    while (visit->next_need < visit->needs.count) {
        Ref ref = visit->needs.items[visit->next_need++];
        if (ref.scenario == NO_SCENE)
            return &scenario->scenes[ref.scene];
    }
    return NULL;
}

typedef struct Packing {
    Arena *arena;
    const Scenario *scenario;
    const Scene *closer;
    const char *opener;
    Map verdicts; /* by the name of a need: its scene if it can be brought up, else the Packing */
    Map needs;    /* for portable_pack */
    VEC(const Scene *) closers; /* whose needs are still to be walked */
} Packing;

static bool share_a_name(NameList left, NameList right) {
    for (size_t i = 0; i < left.count; i++)
        for (size_t at = 0; at < right.count; at++)
            if (text_equal(left.items[i]->text, right.items[at]->text))
                return true;
    return false;
}

/* `refs`, and after them the set-up or the clean-up of the fixtures. */
static RefList with_providers(const Packing *packing, RefList refs, NameList fixtures,
                              bool cleans_up) {
    if (!fixtures.count)
        return refs;
    VEC(Ref) all = {0};
    for (size_t i = 0; i < refs.count; i++)
        VEC_PUSH(all, refs.items[i]);
    for (int32_t i = 0; (size_t)i < packing->scenario->scene_count; i++) {
        const SceneExtras *extras = packing->scenario->scenes[i].extras;
        if (share_a_name(fixtures, cleans_up ? extras->fixtures_cleanup : extras->fixtures_setup))
            VEC_PUSH(all, (Ref){.scenario = NO_SCENE, .scene = i});
    }
    refs = (RefList){ARENA_KEEP(packing->arena, all), all.count};
    VEC_FREE(all);
    return refs;
}

static RefList cleanups_of(const Packing *packing, const Scene *scene) {
    return with_providers(packing, scene->extras->fixture_cleanups, scene->extras->fixtures_setup,
                          true);
}

static NeedVisit visit_for_packing(const Packing *packing, const Scene *scene) {
    return (NeedVisit){scene, .needs = with_providers(packing, scene->depends_on,
                                                      scene->fixtures_required, false)};
}

static bool involves_opener(const Packing *packing, const Scene *scene) {
    const Scene *scenes = packing->scenario->scenes;
    bool involves =
        text_equal(scene->name, packing->opener) || scene->extras->fixtures_cleanup.count;
    RefList cleanups = cleanups_of(packing, scene);
    for (size_t i = 0; i < cleanups.count; i++)
        involves |= &scenes[cleanups.items[i].scene] == packing->closer;
    IndexVec members = {0};
    scene_add_nested_members(packing->scenario, scene, &members);
    for (size_t i = 0; i < members.count; i++)
        involves |= text_equal(scenes[members.items[i]].name, packing->opener);
    VEC_FREE(members);
    return involves;
}

static bool can_bring_up(const Packing *packing, const Scene *need) {
    return map_get(&packing->verdicts, need->name) == need;
}

/* Queues the closers of the scene, and of all that it reaches through chains and calls. */
static void queue_closers(Packing *packing, const Scene *need) {
    Reach reach = {.scenario = packing->scenario, .ways = REACH_MEMBERS};
    reach_add(&reach, need);
    for (const Scene *scene; (scene = reach_next(&reach));)
        if (scene_closer(scene) != NO_SCENE)
            VEC_PUSH(packing->closers, &packing->scenario->scenes[scene_closer(scene)]);
    reach_free(&reach);
}

/* Notes the needs of a scene that is packed, and queues the scenes that close it. */
static void take_scene(Packing *packing, NeedVisit done, bool is_need) {
    const Scene *scenes = packing->scenario->scenes;
    PackedNeeds *own = ARENA_NEW(packing->arena, PackedNeeds);
    own->needs.items = ARENA_ARRAY(packing->arena, Ref, done.needs.count);
    for (const Ref *ref = done.needs.items; ref && ref < done.needs.items + done.needs.count; ref++)
        if (ref->scenario == NO_SCENE && can_bring_up(packing, &scenes[ref->scene]))
            own->needs.items[own->needs.count++] = *ref;
    *map_slot(&packing->needs, done.scene->name) = own;
    if (!is_need)
        return;
    *map_slot(&packing->verdicts, done.scene->name) = (void *)done.scene;
    own->fixture_cleanups = cleanups_of(packing, done.scene);
    for (size_t i = 0; i < own->fixture_cleanups.count; i++)
        VEC_PUSH(packing->closers, &scenes[own->fixture_cleanups.items[i].scene]);
    queue_closers(packing, done.scene);
}

/* A mark means that the scene needs something which cannot be brought up. A closer runs without
 * that, but a need does not. */
static void walk_from_closer(Packing *packing, const Scene *closer) {
    NeedPath path = {0};
    for (VEC_PUSH(path, visit_for_packing(packing, closer)); path.count;) {
        const Scene *need = visit_next_need(packing->scenario, &path);
        if (need && !map_get(&packing->verdicts, need->name)) {
            *map_slot(&packing->verdicts, need->name) = packing;
            if (!involves_opener(packing, need)) {
                VEC_PUSH(path, visit_for_packing(packing, need));
                continue;
            }
        } else if (!need) {
            NeedVisit done = VEC_POP(path);
            need = done.scene;
            if (!path.count || !done.is_marked)
                take_scene(packing, done, path.count > 0);
        }
        if (path.count)
            VEC_LAST(path).is_marked |= !can_bring_up(packing, need);
    }
    VEC_FREE(path);
}

const Value *closer_pack(Arena *arena, const Scenario *scenario, const Scene *closer,
                         const char *opener) {
    Packing packing = {arena, scenario, closer, .opener = opener};
    if (closer->depends_on.count || closer->fixtures_required.count)
        walk_from_closer(&packing, closer);
    while (packing.closers.count) {
        const Scene *next = VEC_POP(packing.closers);
        if (!map_get(&packing.needs, next->name))
            walk_from_closer(&packing, next);
    }
    const Value *packed = portable_pack(arena, scenario, closer, &packing.needs);
    map_free(&packing.verdicts);
    map_free(&packing.needs);
    VEC_FREE(packing.closers);
    return packed;
}
