#include "scenario/load/ownership.h"

#include "base/text.h"
#include "scenario/model/model.h"
#include "scenario/model/reach.h"
#include "scenario/text/mentions.h"

typedef VEC(const Scene *) SceneList;

typedef struct Search {
    const Scenario *scenario;
    const Scene *shared;
    Diagnostics *diagnostics;
    Map done;         /* names that were looked at, or that shared scenes set themselves */
    ValueVec pending; /* the values of its file's variables, which may name more */
    Arena arena;
} Search;

static bool has_layer(const Library *library, const Library *layer) {
    for (size_t i = 0; i < library->layer_count; i++)
        if (library->layers[i] == layer)
            return true;
    return false;
}

typedef struct Definition {
    const Library *layer;
    const Value *name, *value;
} Definition;

/* The one that wins in the library; all NULL if there is none. */
static Definition find_definition(const Library *library, const char *name) {
    for (size_t layer = library->layer_count; layer--;) {
        const Value *vars = library->layers[layer]->vars;
        for (size_t i = 0; vars && i < vars->length; i++)
            if (text_equal(value_key_at(vars, i)->text, name))
                return (Definition){library->layers[layer], value_key_at(vars, i),
                                    value_at(vars, i)};
    }
    return (Definition){0};
}

static bool is_same_scalar(const Value *left, const Value *right) {
    return left && value_is_scalar(left) && value_is_scalar(right) &&
           text_equal(left->text, right->text);
}

static void look_at(void *context, const char *name) {
    Search *search = context;
    const Scene *shared = search->shared;
    if (map_get(&search->done, name) || value_get(shared->extras->row, name))
        return;
    *map_slot(&search->done, arena_strdup(&search->arena, name)) = search;
    Definition seen = find_definition(shared->library, name);
    Definition meant = find_definition(search->scenario->library, name);
    if (seen.value)
        VEC_PUSH(search->pending, seen.value);
    if (meant.value && !has_layer(shared->library, meant.layer) &&
        !is_same_scalar(seen.value, meant.value))
        diagnose(search->diagnostics, SEVERITY_WARNING, place_of(meant.layer->source, meant.name),
                 "the shared scene '%s' names '%s' but cannot see this value: it has only the vars "
                 "of %s; set it there, or with --var",
                 shared->name, name, shared->library->source->path);
}

static void pass_over_keys(Search *search, const Value *map) {
    for (size_t i = 0; map && map->kind == VALUE_MAP && i < map->length; i++)
        *map_slot(&search->done, value_key_at(map, i)->text) = search;
}

static void pass_over_exports(Search *search, const Scene *scene) {
    for (size_t i = 0; i < scene->step_count; i++) {
        const Step *step = &scene->steps[i];
        const char *act = step->declared ? step->declared->name : NULL;
        const char *made = value_get_text(step->argument, "as");
        pass_over_keys(search, step->capture);
        if (text_equal(act, "let"))
            pass_over_keys(search, step->argument);
        if (made && (text_equal(act, "temp_dir") || text_equal(act, "free_port")))
            *map_slot(&search->done, made) = search;
    }
}

/* Looks at the shared scenes of one file, which all see the same variables. */
static void search_file(Search *search, SceneList shared, const Library *library) {
    Reach reach = {.scenario = search->scenario, .ways = REACH_MEMBERS | REACH_PARTNERS};
    for (size_t i = 0; i < shared.count; i++)
        pass_over_exports(search, shared.items[i]);
    for (size_t i = 0; i < library->layer_count; i++)
        if (library->layers[i]->env)
            VEC_PUSH(search->pending, library->layers[i]->env);
    for (size_t i = 0; i < shared.count; i++) {
        if (shared.items[i]->library != library)
            continue;
        search->shared = shared.items[i];
        reach_add(&reach, search->shared);
        for (const Scene *scene; (scene = reach_next(&reach));) {
            pass_over_exports(search, scene);
            if (scene->definition)
                VEC_PUSH(search->pending, scene->definition);
        }
        while (search->pending.count)
            value_visit_variables(VEC_POP(search->pending), look_at, search);
    }
    reach_free(&reach);
}

/* Warns of each variable that an includer sets in vain: one of the `shared` scenes names it, or
 * a closer, check or member of theirs does, directly or through its own file's `vars` and `env`. */
static void unseen_vars_check(const Scenario *scenario, SceneList shared,
                              Diagnostics *diagnostics) {
    Map searched = {0};
    for (size_t i = 0; i < shared.count; i++) {
        const Library *library = shared.items[i]->library;
        void **mark = map_slot(&searched, library->key);
        if (*mark)
            continue;
        *mark = &searched;
        Search search = {.scenario = scenario, .diagnostics = diagnostics};
        search_file(&search, shared, library);
        map_free(&search.done);
        VEC_FREE(search.pending);
        arena_free(&search.arena);
    }
    map_free(&searched);
}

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
