#include "scenario/load/calls.h"

#include "base/text.h"
#include "scenario/model/model.h"

static void check_arguments(const Reader *reader, const Step *step, const Scene *callee) {
    NameList params = callee->extras->params;
    Map misspelt = {0};
    for (size_t i = 0; step->arguments && i < step->arguments->length; i++) {
        const Value *name = value_key_at(step->arguments, i);
        Suggestion suggestion = {.wanted = name->text};
        bool is_known = false;
        for (size_t at = 0; at < params.count && !is_known; at++)
            is_known = text_equal(params.items[at]->text, name->text);
        for (size_t at = 0; at < params.count && !is_known; at++)
            suggestion_consider(&suggestion, params.items[at]->text);
        if (suggestion.best)
            *map_slot(&misspelt, suggestion.best) = &misspelt;
        if (!is_known)
            READER_ERROR(reader, name, "'%s' has no parameter '%s'%s", callee->name, name->text,
                         params.count ? reader_hint(reader, suggestion.best)
                                      : "; list it under that scene's 'params'");
    }
    for (size_t i = 0; i < params.count; i++) {
        const char *name = params.items[i]->text;
        if (!value_get(step->arguments, name) && !map_get(&misspelt, name) &&
            !value_get(callee->extras->param_defaults, name))
            READER_ERROR(reader, step->argument,
                         "'%s' needs the argument '%s'; add it under 'with'", callee->name, name);
    }
    map_free(&misspelt);
}

static void check_call(const Reader *reader, const Step *step, const Scene *callee) {
    const SceneExtras *extras = callee->extras;
    check_arguments(reader, step, callee);
    if (extras->when.count || scene_is_idle_assertion(callee))
        READER_ERROR(reader, step->argument, "'%s' is a 'when' scene, so 'call' cannot name it",
                     callee->name);
    else if (extras->reuse || extras->run_scoped)
        READER_WARNING(reader, step->argument,
                       "a call runs '%s' anew, in spite of its '%s'; 'depends_on' would use the "
                       "one that is open",
                       callee->name, extras->reuse ? "reuse" : "scope");
}

void calls_check(const Loader *loader, LoadingScenario *loading) {
    Scenario *scenario = &loading->scenario;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        Reader reader = loader_reader(loader, scene->library->source);
        for (size_t at = 0; at < scene->step_count && !scene_repeats_previous(scenario, i); at++) {
            const Step *step = &scene->steps[at];
            if (step->kind != ACT_CALL || step->callee == NO_SCENE)
                continue;
            scenario->scenes[step->callee].is_called = true;
            check_call(&reader, step, &scenario->scenes[step->callee]);
        }
    }
}

/* Closers that call scenes with closers could nest without end, unlike chains and calls. */
enum { DEEPEST_LINK = 4 * LIMIT_CALL_DEPTH };
enum { IS_MET = 1, MAY_OPEN = 2 };

typedef struct Linker {
    Loader *loader;
    Scenario *scenario;
    uint8_t *marks; /* by scene */
    int depth;
} Linker;

/* A list of refs or names that takes each name once. */
typedef struct Gathered {
    VEC(Ref) refs;
    Map seen;
} Gathered;

typedef struct Caller {
    Linker *linker;
    Scene *scene;
    const Step *step; /* the call that brings what is being added, or NULL for the scene's own */
    Gathered needs, fixtures, callees, members;
} Caller;

/* What a call brings is placed at the call, since its own place may be in another file. */
static void gather(const Caller *caller, Gathered *list, const char *key, Ref ref) {
    void **seen = map_slot(&list->seen, key);
    if (*seen)
        return;
    *seen = list;
    if (caller->step) {
        Value *name = arena_copy(caller->linker->loader->arena, ref.name, sizeof *name);
        name->line = caller->step->argument->line;
        name->column = caller->step->argument->column;
        ref.name = name;
    }
    VEC_PUSH(list->refs, ref);
}

static void gather_refs(const Caller *caller, Gathered *list, RefList refs, const Scene *except) {
    const Linker *linker = caller->linker;
    for (size_t i = 0; i < refs.count; i++) {
        Ref ref = refs.items[i];
        const Scene *local = ref.scenario == NO_SCENE ? &linker->scenario->scenes[ref.scene] : NULL;
        if (!local)
            gather(caller, list,
                   arena_format(linker->loader->arena, "%d\n%d", ref.scenario, ref.scene), ref);
        else if (!except || (local != except && local != caller->scene))
            gather(caller, list, local->name, ref);
    }
}

/* `opener` is the callee if `scene` is its closer, which may name it and the caller. */
static void gather_needs(Caller *caller, const Scene *scene, const Scene *opener) {
    gather_refs(caller, &caller->needs, scene->depends_on, opener);
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        const Value *name = scene->fixtures_required.items[i];
        gather(caller, &caller->fixtures, name->text, (Ref){.name = name});
    }
    for (size_t i = 0; caller->step && i < scene->extras->chain_count; i++)
        gather_refs(caller, &caller->members, scene->extras->chains[i], NULL);
    gather_refs(caller, &caller->members, scene->extras->called_members, NULL);
}

static RefList keep(const Caller *caller, Gathered *list) {
    Loader *loader = caller->linker->loader;
    Reader reader = loader_reader(loader, caller->scene->library->source);
    RefList kept = {ARENA_KEEP(loader->arena, list->refs), list->refs.count};
    loader->halted |=
        !reader_count_nodes(&reader, caller->scene->definition, reader.added_nodes, kept.count);
    VEC_FREE(list->refs);
    map_free(&list->seen);
    return kept;
}

static void store(Caller *caller) {
    Arena *arena = caller->linker->loader->arena;
    Scene *scene = caller->scene;
    SceneExtras *extras = arena_copy(arena, scene->extras, sizeof *extras);
    RefList fixtures = keep(caller, &caller->fixtures);
    const Value **names = ARENA_ARRAY(arena, const Value *, fixtures.count);
    for (size_t i = 0; i < fixtures.count; i++)
        names[i] = fixtures.items[i].name;
    scene->fixtures_required = (NameList){names, fixtures.count};
    scene->depends_on = keep(caller, &caller->needs);
    extras->callees = keep(caller, &caller->callees);
    extras->called_members = keep(caller, &caller->members);
    scene->extras = extras;
}

static bool link_scene(Linker *linker, int32_t index);

static void link_call(Caller *caller, Step *step) {
    Linker *linker = caller->linker;
    const Scene *callee = &linker->scenario->scenes[step->callee];
    if (!caller->callees.refs.count)
        gather_needs(caller, caller->scene, NULL);
    step->opens = link_scene(linker, step->callee);
    step->only_opens =
        step->opens && (callee->extras->closed_by.count || callee->extras->chain_count ||
                        !scene_tests_anything(callee));
    caller->step = step;
    gather(caller, &caller->callees, callee->name, (Ref){step->argument, NO_SCENE, step->callee});
    gather_needs(caller, callee, NULL);
    if (callee->extras->closed_by.count) {
        int32_t closer = callee->extras->closed_by.items->scene;
        link_scene(linker, closer);
        gather_needs(caller, &linker->scenario->scenes[closer], callee);
    }
}

/* Links what the scene runs, then the scene. Returns whether running it may open anything. */
static bool link_scene(Linker *linker, int32_t index) {
    Scene *scene = &linker->scenario->scenes[index];
    uint8_t *marks = &linker->marks[index];
    if (*marks || linker->loader->halted || linker->depth == DEEPEST_LINK)
        return !*marks || *marks & MAY_OPEN;
    /* A closer may call its opener, which must count as opening before its own links are done. */
    *marks = IS_MET | MAY_OPEN;
    bool opens = scene->extras->closed_by.count > 0;
    Caller caller = {.linker = linker, .scene = scene};
    linker->depth++;
    for (size_t i = 0; i < scene->step_count; i++) {
        Step *step = (Step *)&scene->steps[i];
        if (step->kind == ACT_CALL)
            link_call(&caller, step);
        opens |= step->opens;
    }
    for (size_t chain = 0; chain < scene->extras->chain_count; chain++)
        for (size_t i = 0; i < scene->extras->chains[chain].count; i++)
            opens |= link_scene(linker, scene->extras->chains[chain].items[i].scene);
    linker->depth--;
    if (caller.callees.refs.count)
        store(&caller);
    *marks = IS_MET | (opens ? MAY_OPEN : 0);
    return opens;
}

void calls_link(Loader *loader, LoadingScenario *loading) {
    Scenario *scenario = &loading->scenario;
    Linker linker = {loader, scenario, xcalloc(scenario->scene_count, 1), 0};
    for (size_t i = 0; i < scenario->scene_count; i++)
        link_scene(&linker, (int32_t)i);
    free(linker.marks);
}
