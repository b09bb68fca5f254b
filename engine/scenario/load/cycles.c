#include "scenario/load/cycles.h"

#include "scenario/load/scene.h"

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
