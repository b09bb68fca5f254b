#include "scenario/load/unseen_vars.h"

#include "base/text.h"
#include "scenario/model/reach.h"
#include "scenario/text/mentions.h"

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

void unseen_vars_check(const Scenario *scenario, SceneList shared, Diagnostics *diagnostics) {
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
