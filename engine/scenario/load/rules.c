#include "scenario/load/rules.h"

#include "base/text.h"
#include "scenario/model/model.h"

static void check_no_when_scene(const Loader *loader, const LoadingScenario *loading,
                                const Reader *reader, RefList refs, const char *key) {
    for (size_t i = 0; i < refs.count; i++) {
        const Ref *ref = &refs.items[i];
        const LoadingScenario *owner =
            ref->scenario == NO_SCENE ? loading : loader->scenarios.items[ref->scenario];
        if (ref->scene != NO_SCENE && owner->scenario.scenes[ref->scene].extras->when.count > 0)
            READER_ERROR(reader, ref->name, "'%s' is a 'when' scene, so '%s' cannot name it",
                         ref->name->text, key);
    }
}

/* A plugin's `when` scene may lack its targets only while nothing names it. */
static void check_not_idle(const Loader *loader, const LoadingScenario *loading,
                           const Reader *reader, RefList refs) {
    for (size_t i = 0; i < refs.count; i++) {
        const Ref *ref = &refs.items[i];
        const LoadingScenario *owner =
            ref->scenario == NO_SCENE ? loading : loader->scenarios.items[ref->scenario];
        const Scene *scene = ref->scene == NO_SCENE ? NULL : &owner->scenario.scenes[ref->scene];
        if (scene && !owner->incomplete && scene_is_idle_assertion(scene))
            READER_ERROR(reader, ref->name,
                         "'%s' is a 'when' scene of the plugin '%s', and no scene that it follows "
                         "is in the scenario",
                         ref->name->text, scene->library->plugin->name);
    }
}

static void check_no_idle_needs(const Loader *loader, const LoadingScenario *loading,
                                const Reader *reader, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    check_not_idle(loader, loading, reader, scene->depends_on);
    check_not_idle(loader, loading, reader, extras->when);
    check_not_idle(loader, loading, reader, extras->closed_by);
    if (extras->reuse)
        check_not_idle(loader, loading, reader, extras->reuse->check);
    for (size_t i = 0; i < extras->chain_count; i++)
        check_not_idle(loader, loading, reader, extras->chains[i]);
}

static void note_provider(Map *providers, NameList fixtures, Scene *scene) {
    for (size_t i = 0; i < fixtures.count; i++)
        *map_slot(providers, fixtures.items[i]->text) = scene;
}

static void note_fixtures(Map *providers, Scene *scene) {
    note_provider(providers, scene->extras->fixtures_setup, scene);
    note_provider(providers, scene->extras->fixtures_cleanup, scene);
}

static void warn_of_unknown_fixture(const Reader *reader, const Map *providers, const Value *name) {
    Suggestion suggestion = {.wanted = name->text};
    size_t candidates = reader_suggestion_budget(reader, providers->capacity);
    for (size_t i = 0; i < candidates; i++)
        if (providers->entries[i].key)
            suggestion_consider(&suggestion, providers->entries[i].key);
    READER_WARNING(reader, name, "no scene sets up or cleans up the fixture '%s'%s", name->text,
                   reader_hint(reader, suggestion.best));
}

static void check_fixtures(const LoadingScenario *loading, const Reader *reader, Map *providers,
                           Scene *scene) {
    /* This makes the scene the latest provider of its own fixtures. */
    note_fixtures(providers, scene);
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        const Value *name = scene->fixtures_required.items[i];
        const Scene *provider = map_get(providers, name->text);
        if (provider == scene)
            READER_ERROR(reader, name,
                         "'%s' requires the fixture '%s', which it sets up or cleans up",
                         scene->name, name->text);
        else if (!provider && !loading->incomplete)
            warn_of_unknown_fixture(reader, providers, name);
    }
}

/* The ways in which a scenario's scenes name one fixture. */
enum { IS_REQUIRED = 1, IS_SET_UP = 2, IS_CLEANED_UP = 4 };

static void note_uses(Map *uses, NameList fixtures, size_t use) {
    for (size_t i = 0; i < fixtures.count; i++) {
        void **slot = map_slot(uses, fixtures.items[i]->text);
        *slot = map_number((size_t)*slot | use);
    }
}

/* A name that is used in no other way is taken for a slip if a similar fixture lacks only this
 * `use`. One that lacks both has had its warning where it is required. */
static void warn_of_misspelt(const Reader *reader, const Map *uses, NameList fixtures, size_t use) {
    size_t others = (IS_REQUIRED | IS_SET_UP | IS_CLEANED_UP) & ~use;
    for (size_t at = 0; at < fixtures.count; at++) {
        const Value *name = fixtures.items[at];
        if ((size_t)map_get(uses, name->text) != use)
            continue;
        Suggestion suggestion = {.wanted = name->text};
        size_t candidates = reader_suggestion_budget(reader, uses->capacity);
        for (size_t i = 0; i < candidates; i++) {
            const MapEntry *entry = &uses->entries[i];
            if (!entry->key || (size_t)entry->value != others)
                continue;
            if (text_same_key(entry->key, name->text))
                suggestion = (Suggestion){name->text, entry->key, 0};
            suggestion_consider(&suggestion, entry->key);
        }
        if (suggestion.best)
            READER_WARNING(reader, name, "no scene requires the fixture '%s', and none %s '%s'%s",
                           name->text, use == IS_SET_UP ? "sets up" : "cleans up", suggestion.best,
                           reader_hint(reader, suggestion.best));
    }
}

static void check_fixture_spelling(const Scenario *scenario, Reader *reader) {
    Map uses = {0};
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        note_uses(&uses, scene->fixtures_required, IS_REQUIRED);
        note_uses(&uses, scene->extras->fixtures_setup, IS_SET_UP);
        note_uses(&uses, scene->extras->fixtures_cleanup, IS_CLEANED_UP);
    }
    bool lacks_half = false;
    for (size_t i = 0; i < uses.capacity; i++) {
        size_t use = uses.entries[i].key ? (size_t)uses.entries[i].value : 0;
        lacks_half |= use == (IS_REQUIRED | IS_SET_UP) || use == (IS_REQUIRED | IS_CLEANED_UP);
    }
    for (size_t i = 0; lacks_half && i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        if (scene_repeats_previous(scenario, i))
            continue;
        reader->source = scene->library->source;
        warn_of_misspelt(reader, &uses, scene->extras->fixtures_setup, IS_SET_UP);
        warn_of_misspelt(reader, &uses, scene->extras->fixtures_cleanup, IS_CLEANED_UP);
    }
    map_free(&uses);
}

void rules_check(const Loader *loader, const LoadingScenario *loading) {
    const Scenario *scenario = &loading->scenario;
    Reader reader = loader_reader(loader, scenario->library->source);
    Map providers = {0};
    check_no_when_scene(loader, loading, &reader, scenario->depends_on, "depends_on");
    check_not_idle(loader, loading, &reader, scenario->depends_on);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        check_not_idle(loader, loading, &reader, scenario->stages[stage]);
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (!scene_repeats_previous(scenario, i))
            note_fixtures(&providers, &scenario->scenes[i]);
    for (size_t i = 0; i < scenario->scene_count; i++) {
        Scene *scene = &scenario->scenes[i];
        if (scene_repeats_previous(scenario, i))
            continue;
        reader.source = scene->library->source;
        check_no_when_scene(loader, loading, &reader, scene->depends_on, "depends_on");
        check_no_when_scene(loader, loading, &reader, scene->extras->when, "when");
        check_no_idle_needs(loader, loading, &reader, scene);
        check_fixtures(loading, &reader, &providers, scene);
    }
    if (providers.count && !loading->incomplete)
        check_fixture_spelling(scenario, &reader);
    map_free(&providers);
}

typedef enum { BY_DEPENDENCY, BY_CHAIN, BY_CALL, EDGE_KIND_COUNT } EdgeKind;

static const struct {
    const char *key, *nesting;
    uint32_t limit;
} edge_kinds[EDGE_KIND_COUNT] = {{"depends_on", NULL, 0},
                                 {"prepared_by", "prepared_by chain", LIMIT_CHAIN_DEPTH},
                                 {"call", "call", LIMIT_CALL_DEPTH}};

typedef struct Edge {
    const Source *source;
    const Value *name;
    int32_t target;
    EdgeKind kind;
} Edge;

typedef enum { UNSEEN, ON_PATH, ON_REPORTED_CYCLE, DONE } Progress;

typedef struct Vertex {
    const char *name;
    uint32_t next_edge; /* the first that has not been followed to its end */
    uint32_t end_edge;
    uint32_t depths[EDGE_KIND_COUNT]; /* how deep chains and calls nest below it */
    Progress progress;
} Vertex;

typedef struct Graph {
    Diagnostics *diagnostics;
    const char *among; /* for messages */
    VEC(Vertex) vertices;
    VEC(Edge) edges;
    VEC(int32_t) path;
} Graph;

/* The edges added since the previous vertex become this one's. */
static void add_vertex(Graph *graph, const char *name) {
    uint32_t first = graph->vertices.count ? VEC_LAST(graph->vertices).end_edge : 0;
    VEC_PUSH(graph->vertices, (Vertex){name, first, (uint32_t)graph->edges.count, {0}, UNSEEN});
}

static void report_cycle(Graph *graph, const Edge *closing) {
    if (diagnostics_are_full(graph->diagnostics) && graph->diagnostics->error_count > 0) {
        graph->diagnostics->dropped++; /* without the walk, which is as long as the cycle */
        return;
    }
    size_t start = graph->path.count - 1;
    while (graph->path.items[start] != closing->target)
        start--;
    Buffer names = {0};
    EdgeKind kind = BY_DEPENDENCY;
    for (size_t i = start; i < graph->path.count; i++) {
        Vertex *vertex = &graph->vertices.items[graph->path.items[i]];
        vertex->progress = ON_REPORTED_CYCLE;
        if (graph->edges.items[vertex->next_edge].kind > kind)
            kind = graph->edges.items[vertex->next_edge].kind;
        buffer_format(&names, "%s -> ", vertex->name);
    }
    diagnose(graph->diagnostics, SEVERITY_ERROR, place_of(closing->source, closing->name),
             "%s cycle%s: %s%s", edge_kinds[kind].key, graph->among, buffer_text(&names),
             graph->vertices.items[closing->target].name);
    buffer_free(&names);
}

static void deepen(const Graph *graph, Vertex *vertex, const Edge *edge) {
    for (EdgeKind kind = BY_CHAIN; kind < EDGE_KIND_COUNT; kind++) {
        uint32_t depth = graph->vertices.items[edge->target].depths[kind] + (edge->kind == kind);
        if (depth <= vertex->depths[kind])
            continue;
        vertex->depths[kind] = depth;
        if (edge->kind == kind && depth == edge_kinds[kind].limit + 1)
            diagnose(graph->diagnostics, SEVERITY_ERROR, place_of(edge->source, edge->name),
                     "%s depth is past the limit of %u", edge_kinds[kind].nesting,
                     edge_kinds[kind].limit);
    }
}

static void enter(Graph *graph, int32_t index) {
    graph->vertices.items[index].progress = ON_PATH;
    VEC_PUSH(graph->path, index);
}

static void walk_from(Graph *graph, int32_t root) {
    enter(graph, root);
    while (graph->path.count > 0) {
        Vertex *vertex = &graph->vertices.items[VEC_LAST(graph->path)];
        if (vertex->next_edge == vertex->end_edge) {
            vertex->progress = DONE;
            graph->path.count--;
            continue;
        }
        const Edge *edge = &graph->edges.items[vertex->next_edge];
        Progress target = graph->vertices.items[edge->target].progress;
        if (target == UNSEEN) {
            enter(graph, edge->target);
            continue;
        }
        if (target == DONE)
            deepen(graph, vertex, edge);
        else if (target == ON_PATH && vertex->progress == ON_PATH)
            report_cycle(graph, edge);
        vertex->next_edge++;
    }
}

static void check_and_free(Graph *graph) {
    for (size_t i = 0; i < graph->vertices.count && graph->edges.count > 0; i++)
        if (graph->vertices.items[i].progress == UNSEEN)
            walk_from(graph, (int32_t)i);
    VEC_FREE(graph->vertices);
    VEC_FREE(graph->edges);
    VEC_FREE(graph->path);
}

/* `first_rows` maps each scene to itself, or a matrix row to the first, which stands for all. */
static void add_scene_edges(Graph *graph, const Scene *scene, RefList refs, EdgeKind kind,
                            const int32_t *first_rows) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario == NO_SCENE)
            VEC_PUSH(graph->edges, (Edge){scene->library->source, refs.items[i].name,
                                          first_rows[refs.items[i].scene], kind});
}

/* Whether the scenes have no chains and depend only on earlier ones. Without calls, such scenes
 * have neither a cycle nor any nesting. */
static bool scenes_only_look_back(const Scenario *scenario) {
    for (size_t i = 0; i < scenario->scene_count; i++) {
        RefList needs = scenario->scenes[i].depends_on;
        if (scenario->scenes[i].extras->chain_count)
            return false;
        if (scene_repeats_previous(scenario, i))
            continue;
        for (size_t j = 0; j < needs.count; j++)
            if (needs.items[j].scenario == NO_SCENE && needs.items[j].scene >= (int32_t)i)
                return false;
    }
    return true;
}

static void check_scenes(Diagnostics *diagnostics, const Scenario *scenario) {
    Graph graph = {.diagnostics = diagnostics, .among = ""};
    int32_t *first_rows = xcalloc(scenario->scene_count + 1, sizeof(int32_t));
    for (size_t i = 0; i < scenario->scene_count; i++)
        first_rows[i] = scene_repeats_previous(scenario, i) ? first_rows[i - 1] : (int32_t)i;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        const SceneExtras *extras = scene->extras;
        if (first_rows[i] == (int32_t)i) {
            add_scene_edges(&graph, scene, scene->depends_on, BY_DEPENDENCY, first_rows);
            for (const Step *step = scene->steps; step && step < scene->steps + scene->step_count;
                 step++)
                if (step->kind == ACT_CALL && step->callee != NO_SCENE)
                    VEC_PUSH(graph.edges,
                             (Edge){scene->library->source, step->argument, step->callee, BY_CALL});
            for (size_t j = 0; j < extras->chain_count; j++)
                add_scene_edges(&graph, scene, extras->chains[j], BY_CHAIN, first_rows);
        }
        add_vertex(&graph, extras->matrix_name ? extras->matrix_name : scene->name);
    }
    free(first_rows);
    check_and_free(&graph);
}

static void add_scenario_edges(Graph *graph, const Library *library, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario != NO_SCENE)
            VEC_PUSH(graph->edges, (Edge){library->source, refs.items[i].name,
                                          refs.items[i].scenario, BY_DEPENDENCY});
}

void cycles_check(const Loader *loader) {
    Graph graph = {.diagnostics = loader->diagnostics, .among = " among scenarios"};
    for (size_t i = 0; i < loader->scenarios.count; i++) {
        const Scenario *scenario = &loader->scenarios.items[i]->scenario;
        if (loader->scenarios.items[i]->has_calls || !scenes_only_look_back(scenario))
            check_scenes(loader->diagnostics, scenario);
        add_scenario_edges(&graph, scenario->library, scenario->depends_on);
        for (size_t j = 0; j < scenario->scene_count; j++)
            if (!scene_repeats_previous(scenario, j))
                add_scenario_edges(&graph, scenario->scenes[j].library,
                                   scenario->scenes[j].depends_on);
        add_vertex(&graph, scenario->name);
    }
    check_and_free(&graph);
}
