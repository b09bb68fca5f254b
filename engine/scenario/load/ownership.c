#include "scenario/load/ownership.h"

#include "base/text.h"
#include "scenario/load/unseen_vars.h"
#include "scenario/model/reach.h"

/* The first scenarios that were found to use one included scene in each way. */
typedef struct Users {
    const Scenario *shares, *owns, *keeps;
    bool was_split, was_kept_twice; /* each is reported once */
} Users;

typedef struct Census {
    Diagnostics *diagnostics;
    Map users; /* by the scene's document and name */
    Arena arena;
} Census;

static bool takes_own_place(const Scene *scene) {
    for (size_t i = 0; i < scene->step_count; i++) {
        const Step *step = &scene->steps[i];
        if (step->kind == ACT_PLUGIN &&
            (step->opens || (step->declared && text_equal(step->declared->name, "free_port"))))
            return true;
    }
    return false;
}

/* A listed before_all scene is built on those before it. */
static void add_earlier_hooks(Reach *reach, const Scene *scene) {
    RefList hooks = reach->scenario->stages[STAGE_BEFORE_ALL];
    for (size_t i = 0; i < hooks.count; i++)
        if (hooks.items[i].scene == scene - reach->scenario->scenes)
            reach_add_named(reach, (RefList){hooks.items, i});
}

/* A shared scene's folder or port is the same for all, and so tells nothing apart. */
static bool is_told_apart(const Scenario *scenario, const Scene *kept) {
    Reach reach = {.scenario = scenario, .ways = REACH_NEEDS | REACH_MEMBERS};
    reach_add(&reach, kept);
    add_earlier_hooks(&reach, kept);
    const Scene *scene = reach_next(&reach);
    while (scene && (scene->is_shared || !takes_own_place(scene)))
        scene = reach_next(&reach);
    reach_free(&reach);
    return scene != NULL;
}

static void note_keeper(Census *census, Users *users, const Scenario *scenario,
                        const Scene *scene) {
    if (!users->keeps) {
        users->keeps = scenario;
        return;
    }
    if (users->was_kept_twice || is_told_apart(scenario, scene))
        return;
    users->was_kept_twice = true;
    diagnose(census->diagnostics, SEVERITY_WARNING, scene->extras->reuse->place,
             "the scenarios '%s' and '%s' each keep their own '%s', with no temp_dir or free_port "
             "to tell the two apart; give it `scope: run` if they are to share one",
             users->keeps->name, scenario->name, scene->name);
}

static void note_use(Census *census, const Scenario *scenario, const Scene *scene) {
    void **slot = map_slot(
        &census->users, arena_format(&census->arena, "%s\n%s", scene->library->key, scene->name));
    Users *users = *slot = *slot ? *slot : ARENA_NEW(&census->arena, Users);
    const Scenario **user = scene->is_shared ? &users->shares : &users->owns;
    *user = *user ? *user : scenario;
    if (users->shares && users->owns && !users->was_split) {
        users->was_split = true;
        diagnose(census->diagnostics, SEVERITY_WARNING, scene->place,
                 "'%s' is shared in the scenario '%s', where a `scope: run` scene needs it, but "
                 "'%s' runs its own; give it `scope: run` if there is to be only one",
                 scene->name, users->shares->name, users->owns->name);
    }
    if (!scene->is_shared && scene->extras->reuse && scene->step_count + scene->extras->chain_count)
        note_keeper(census, users, scenario, scene);
}

/* An included scene counts only if the scenario's own scenes or stages lead to it. */
static void survey(Census *census, const Scenario *scenario) {
    Reach reach = {.scenario = scenario, .ways = REACH_ALL};
    SceneList shared = {0};
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        reach_add_named(&reach, scenario->stages[stage]);
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (scenario->scenes[i].library == scenario->library)
            reach_follow(&reach, &scenario->scenes[i]);
    for (const Scene *scene; (scene = reach_next(&reach));) {
        if (scene->library == scenario->library)
            continue;
        note_use(census, scenario, scene);
        if (scene->is_shared)
            VEC_PUSH(shared, scene);
    }
    unseen_vars_check(scenario, shared, census->diagnostics);
    VEC_FREE(shared);
    reach_free(&reach);
}

static bool includes_lasting_scene(const Scenario *scenario) {
    for (size_t i = 0; scenario->library->layer_count > 1 && i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        if (scene->library != scenario->library && (scene->is_shared || scene->extras->reuse))
            return true;
    }
    return false;
}

void ownership_check(const Loader *loader) {
    bool is_needed = false;
    for (size_t i = 0; i < loader->scenarios.count && !is_needed; i++)
        is_needed = includes_lasting_scene(&loader->scenarios.items[i]->scenario);
    if (!is_needed || loader->diagnostics->error_count)
        return;
    Census census = {.diagnostics = loader->diagnostics};
    for (size_t i = 0; i < loader->scenarios.count; i++)
        if (!loader->scenarios.items[i]->scenario.disabled)
            survey(&census, &loader->scenarios.items[i]->scenario);
    map_free(&census.users);
    arena_free(&census.arena);
}
