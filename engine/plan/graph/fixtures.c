#include "plan/graph/fixtures.h"

#include "plan/graph/build_graph.h"
#include "plan/patterns.h"

enum { UNUSED, SET_UP, NOT_SET_UP };

typedef VEC(FixtureRole) RoleVec;

int32_t fixture_find(const Draft *draft, const Value *name) {
    return (int32_t)(intptr_t)map_get(&draft->fixtures.numbers, name->text) - 1;
}

static void add_roles(Fixtures *fixtures, RoleVec *roles, NameList names, int32_t scene) {
    for (size_t i = 0; i < names.count; i++) {
        void **number = map_slot(&fixtures->numbers, names.items[i]->text);
        if (!*number) {
            VEC_PUSH(fixtures->names, names.items[i]->text);
            *number = map_number(fixtures->names.count);
        }
        VEC_PUSH(*roles, (FixtureRole){.fixture = (int32_t)(intptr_t)*number - 1, .who = scene});
    }
}

void fixtures_index(Draft *draft) {
    Fixtures *fixtures = &draft->fixtures;
    RoleVec setups = {0};
    RoleVec cleanups = {0};
    for (size_t i = 0; i < draft->scenario->scene_count; i++) {
        const SceneExtras *extras = draft->scenario->scenes[i].extras;
        add_roles(fixtures, &setups, extras->fixtures_setup, (int32_t)i);
        add_roles(fixtures, &cleanups, extras->fixtures_cleanup, (int32_t)i);
    }
    fixtures->setups = GROUP_VALUES(setups, fixture, who, fixtures->names.count);
    fixtures->cleanups = GROUP_VALUES(cleanups, fixture, who, fixtures->names.count);
    VEC_FREE(setups);
    VEC_FREE(cleanups);
    fixtures->states = xcalloc(fixtures->names.count, 1);
}

void fixtures_free(Fixtures *fixtures) {
    map_free(&fixtures->numbers);
    VEC_FREE(fixtures->names);
    groups_free(&fixtures->setups);
    groups_free(&fixtures->cleanups);
    free(fixtures->states);
    VEC_FREE(fixtures->uses);
    VEC_FREE(fixtures->unclean);
}

static bool is_excluded(const Draft *draft, int32_t fixture, const Patterns *patterns) {
    const char *name = draft->fixtures.names.items[fixture];
    return patterns_match(patterns, draft->scenario, name) ||
           patterns_match(&draft->planner->no_fixture, draft->scenario, name);
}

static void require(Draft *draft, int32_t vertex, const Scene *scene) {
    Fixtures *fixtures = &draft->fixtures;
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        int32_t fixture = fixture_find(draft, scene->fixtures_required.items[i]);
        if (fixture == NO_FIXTURE)
            continue;
        uint8_t *state = &fixtures->states[fixture];
        if (*state == UNUSED) {
            *state = is_excluded(draft, fixture, &draft->planner->no_setup) ? NOT_SET_UP : SET_UP;
            VEC_PUSH(fixtures->unclean, (int32_t)fixtures->uses.count);
        }
        VEC_PUSH(fixtures->uses,
                 (FixtureRole){fixture, vertex, scene != draft_scene(draft, vertex)});
        FOR_GROUP (at, fixtures->setups, fixture) {
            if (*state == SET_UP)
                graph_pull(draft, vertex, fixtures->setups.items[at], WHY_FIXTURE);
        }
    }
}

void fixtures_require(Draft *draft, int32_t vertex, const Scene *scene) {
    require(draft, vertex, scene);
    if (scene_closer(scene) != NO_SCENE)
        require(draft, vertex, &draft->scenario->scenes[scene_closer(scene)]);
    if (scene_check(scene) != NO_SCENE)
        require(draft, vertex, &draft->scenario->scenes[scene_check(scene)]);
}

/* The fixture that was required last is cleaned up first. */
void fixtures_pull_cleanups(Draft *draft) {
    Fixtures *fixtures = &draft->fixtures;
    while (fixtures->unclean.count) {
        FixtureRole use = fixtures->uses.items[VEC_POP(fixtures->unclean)];
        if (is_excluded(draft, use.fixture, &draft->planner->no_cleanup))
            continue;
        FOR_GROUP (at, fixtures->cleanups, use.fixture) {
            graph_find_cleanup(draft, fixtures->cleanups.items[at],
                               draft->vertices.items[use.who].scene);
        }
    }
}
