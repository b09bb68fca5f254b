#include "scenario/model/identity.h"

#include "base/files.h"

typedef struct Provider {
    Scene *scene;
    const struct Provider *next;
} Provider;

typedef struct Sharer {
    Scenario *scenario;
    bool *is_visited; /* by scene */
    VEC(Scene *) pending;
    Map providers; /* by fixture; emptied once the fixture is shared */
    Arena arena;
} Sharer;

static void visit(Sharer *sharer, Scene *scene) {
    bool *is_visited = &sharer->is_visited[scene - sharer->scenario->scenes];
    if (!*is_visited)
        VEC_PUSH(sharer->pending, scene);
    *is_visited = true;
}

static void visit_named(Sharer *sharer, RefList refs, bool shares) {
    for (size_t i = 0; i < refs.count; i++) {
        if (refs.items[i].scenario != NO_SCENE)
            continue;
        Scene *scene = &sharer->scenario->scenes[refs.items[i].scene];
        scene->is_shared |= shares;
        visit(sharer, scene);
    }
}

static void note_provider(Sharer *sharer, Scene *scene, NameList fixtures) {
    for (size_t i = 0; i < fixtures.count; i++) {
        void **first = map_slot(&sharer->providers, fixtures.items[i]->text);
        *first = arena_copy(&sharer->arena, &(Provider){scene, *first}, sizeof(Provider));
    }
}

static void share_fixtures(Sharer *sharer, NameList fixtures) {
    for (size_t i = 0; i < fixtures.count; i++) {
        void **first = map_slot(&sharer->providers, fixtures.items[i]->text);
        for (const Provider *provider = *first; provider; provider = provider->next) {
            provider->scene->is_shared = true;
            visit(sharer, provider->scene);
        }
        *first = NULL;
    }
}

/* Closers, checks and members run on behalf of a shared scene without being shared themselves. */
static void share_needs(Sharer *sharer, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    visit_named(sharer, scene->depends_on, true);
    share_fixtures(sharer, scene->fixtures_required);
    if (scene->is_shared)
        share_fixtures(sharer, extras->fixtures_setup);
    visit_named(sharer, extras->closed_by, false);
    visit_named(sharer, extras->called_members, false);
    if (extras->reuse)
        visit_named(sharer, extras->reuse->check, false);
    for (size_t i = 0; i < extras->chain_count; i++)
        visit_named(sharer, extras->chains[i], false);
}

void scenario_mark_shared(Scenario *scenario) {
    size_t first = 0;
    while (first < scenario->scene_count && !scenario->scenes[first].extras->run_scoped)
        first++;
    if (first == scenario->scene_count)
        return;
    Sharer sharer = {.scenario = scenario,
                     .is_visited = xcalloc(scenario->scene_count, sizeof(bool))};
    for (size_t i = 0; i < scenario->scene_count; i++) {
        Scene *scene = &scenario->scenes[i];
        note_provider(&sharer, scene, scene->extras->fixtures_setup);
        note_provider(&sharer, scene, scene->extras->fixtures_cleanup);
        scene->is_shared = scene->extras->run_scoped;
        if (scene->is_shared)
            visit(&sharer, scene);
    }
    while (sharer.pending.count)
        share_needs(&sharer, VEC_POP(sharer.pending));
    free(sharer.is_visited);
    VEC_FREE(sharer.pending);
    map_free(&sharer.providers);
    arena_free(&sharer.arena);
}

bool scene_is_one_instance(const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    if (!scene->is_shared)
        return false;
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].opens)
            return true;
    return extras->run_scoped || extras->closed_by.count || extras->reuse;
}

const char *scene_owner_name(Arena *arena, const Scenario *scenario, const Scene *scene) {
    const Library *owner = scene_owner(scenario, scene);
    return owner == scenario->library ? scenario->name : path_stem(arena, owner->source->path);
}

const Scenario *scenario_as_owner_of(Arena *arena, const Scenario *scenario, const Scene *scene) {
    Scenario *copy = arena_copy(arena, scenario, sizeof *copy);
    copy->name = scene_owner_name(arena, scenario, scene);
    copy->includer = scenario->includer ? scenario->includer : scenario->library;
    copy->library = scene_owner(scenario, scene);
    return copy;
}
