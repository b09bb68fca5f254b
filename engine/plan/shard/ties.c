/* Besides scenes, the graph has a point for each fixture, and two for each scenario: what all of
 * the scenario's tests need, and the tests together. So there are no more arcs than names. */
#include "plan/shard/ties.h"

typedef struct Arc {
    int32_t needer, needed;
    const char *key; /* that the user wrote; NULL if the arc only joins a point to its members */
} Arc;

typedef struct Point {
    const Draft *draft;
    int32_t offset; /* from the scenario's first number */
} Point;

typedef struct Graph {
    const Planner *planner;
    Ties ties;
    VEC(Arc) arcs;
    VEC(Point) pending;
    const char *key; /* of the arcs that are added next */
} Graph;

enum { COMMON_NEEDS, ALL_TESTS, FIRST_FIXTURE };

static Point past_scenes(const Draft *draft, int32_t offset) {
    return (Point){draft, (int32_t)draft->scenario->scene_count + offset};
}

static Point fixture_point(const Draft *draft, int32_t fixture) {
    return past_scenes(draft, FIRST_FIXTURE + fixture);
}

static Point named_point(const Graph *graph, const Draft *draft, Ref ref) {
    if (ref.scenario != NO_SCENE)
        draft = &graph->planner->drafts[ref.scenario];
    return ref.scene == NO_SCENE ? past_scenes(draft, ALL_TESTS) : (Point){draft, ref.scene};
}

static int32_t number_of(const Graph *graph, Point point) {
    return graph->ties.first[point.draft->index] + point.offset;
}

static uint8_t *marks_of(const Graph *graph, Point point) {
    return &graph->ties.marks[number_of(graph, point)];
}

static void include(Graph *graph, Point point) {
    if (!(*marks_of(graph, point) & TIE_PLANNED))
        VEC_PUSH(graph->pending, point);
    *marks_of(graph, point) |= TIE_PLANNED;
}

/* An arc that pulls nothing in, and counts only if both ends are planned. */
static void follow(Graph *graph, Point later, Point earlier) {
    VEC_PUSH(graph->arcs, (Arc){number_of(graph, later), number_of(graph, earlier), graph->key});
}

static void need(Graph *graph, Point needer, Point needed) {
    follow(graph, needer, needed);
    include(graph, needed);
}

static void need_named(Graph *graph, Point needer, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        need(graph, needer, named_point(graph, needer.draft, refs.items[i]));
}

static void need_scenes(Graph *graph, Point needer, const IndexVec *scenes) {
    for (size_t i = 0; i < scenes->count; i++)
        need(graph, needer, (Point){needer.draft, scenes->items[i]});
}

static void need_group(Graph *graph, Point needer, Groups scenes, int32_t key) {
    FOR_GROUP (at, scenes, key) {
        need(graph, needer, (Point){needer.draft, scenes.items[at]});
    }
}

/* Empty unless the point is a `when` scene. */
static RefList targets_of(Point point) {
    const Scenario *scenario = point.draft->scenario;
    bool is_scene = (size_t)point.offset < scenario->scene_count;
    return is_scene ? scenario->scenes[point.offset].extras->when : (RefList){0};
}

/* To follow a `when` scene is to follow its targets. */
static void follow_unit(Graph *graph, Point later, Point earlier) {
    RefList targets = targets_of(earlier);
    follow(graph, later, earlier);
    for (size_t i = 0; i < targets.count; i++)
        follow(graph, later, named_point(graph, earlier.draft, targets.items[i]));
}

/* `self` is a scene, or a scenario's ALL_TESTS; `waiter` is what waits on its behalf. */
static void visit_order(Graph *graph, Point self, Point waiter, const Order *order) {
    for (OrderKind kind = 0; order && kind < ORDER_KIND_COUNT; kind++) {
        for (size_t i = 0; i < order->named[kind].count; i++) {
            Ref ref = order->named[kind].items[i];
            Point other = named_point(graph, self.draft, ref);
            graph->key = "order";
            if (kind == ORDER_BEFORE) {
                follow_unit(graph,
                            ref.scene == NO_SCENE ? past_scenes(other.draft, COMMON_NEEDS) : other,
                            self);
            } else if (kind == ORDER_AFTER) {
                follow_unit(graph, waiter, other);
            } else {
                need(graph, waiter, other);
                need_named(graph, waiter, targets_of(other));
                *marks_of(graph, other) |= TIE_BINDS;
            }
            /* Order between scenarios is about their tests, which are planned anyway. */
            if (ref.scene == NO_SCENE)
                include(graph, kind == ORDER_BEFORE ? self : other);
        }
    }
}

/* A clean-up undoes the set-ups of its fixture, even if nothing requires the fixture. */
static void join_partners(Graph *graph, Point point, NameList fixtures) {
    for (size_t i = 0; i < fixtures.count; i++) {
        Point fixture = fixture_point(point.draft, fixture_find(point.draft, fixtures.items[i]));
        follow(graph, point, fixture);
        follow(graph, fixture, point);
    }
}

static void visit_scene(Graph *graph, Point point) {
    const Draft *draft = point.draft;
    const Scene *scene = &draft->scenario->scenes[point.offset];
    const SceneExtras *extras = scene->extras;
    if (*marks_of(graph, point) & TIE_TEST) {
        need(graph, point, past_scenes(draft, COMMON_NEEDS));
        graph->key = "when";
        need_named(graph, point, extras->when);
        need_group(graph, point, draft->whens, point.offset);
    }
    graph->key = "depends_on";
    need_named(graph, point, scene->depends_on);
    graph->key = "closed_by";
    need_named(graph, point, extras->closed_by);
    graph->key = "call";
    need_named(graph, point, extras->called_members);
    graph->key = "prepared_by";
    for (size_t i = 0; i < extras->chain_count; i++)
        need_named(graph, point, extras->chains[i]);
    graph->key = "reuse";
    if (extras->reuse)
        need_named(graph, point, extras->reuse->check);
    visit_order(graph, point, point, extras->order);
    graph->key = "fixtures_required";
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        int32_t fixture = fixture_find(draft, scene->fixtures_required.items[i]);
        if (fixture != NO_FIXTURE)
            need(graph, point, fixture_point(draft, fixture));
    }
    graph->key = "fixtures_setup";
    join_partners(graph, point, extras->fixtures_setup);
    graph->key = "fixtures_cleanup";
    join_partners(graph, point, extras->fixtures_cleanup);
}

static void visit_common_needs(Graph *graph, Point point) {
    const Draft *draft = point.draft;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        graph->key = stage_name(stage);
        if (stage != STAGE_MAIN)
            need_scenes(graph, point, &draft->lists[stage]);
    }
    graph->key = "depends_on";
    need_named(graph, point, draft->scenario->depends_on);
    visit_order(graph, past_scenes(draft, ALL_TESTS), point, draft->scenario->order);
}

static void visit(Graph *graph, Point point) {
    const Draft *draft = point.draft;
    int32_t past = point.offset - (int32_t)draft->scenario->scene_count;
    graph->key = NULL;
    if (past == ALL_TESTS) {
        need_scenes(graph, point, &draft->lists[STAGE_MAIN]);
    } else if (draft->mode == MODE_PASSTHROUGH) {
        /* Each of its scenes sees what all before it exported. */
        graph->key = "mode: passthrough";
        need(graph, point, past_scenes(draft, ALL_TESTS));
        need(graph, point, past_scenes(draft, COMMON_NEEDS));
    } else if (past < 0) {
        visit_scene(graph, point);
    } else if (past == COMMON_NEEDS) {
        visit_common_needs(graph, point);
    } else {
        need_group(graph, point, draft->fixtures.setups, past - FIRST_FIXTURE);
        need_group(graph, point, draft->fixtures.cleanups, past - FIRST_FIXTURE);
    }
}

static void walk_from_tests(Graph *graph) {
    size_t count = graph->planner->plan->suite->count;
    for (const Draft *draft = graph->planner->drafts; count--; draft++) {
        for (size_t i = 0; i < draft->lists[STAGE_MAIN].count; i++) {
            Point test = {draft, draft->lists[STAGE_MAIN].items[i]};
            *marks_of(graph, test) |= TIE_TEST | TIE_BINDS;
            include(graph, test);
        }
    }
    while (graph->pending.count)
        visit(graph, VEC_POP(graph->pending));
    /* A fixture that nobody requires still ties its planned providers. */
    for (size_t i = 0; i < graph->planner->plan->suite->count; i++) {
        const Draft *draft = &graph->planner->drafts[i];
        for (int32_t fixture = 0; (size_t)fixture < draft->fixtures.names.count; fixture++)
            *marks_of(graph, fixture_point(draft, fixture)) |= TIE_PLANNED;
    }
}

static int32_t find_root(int32_t *parents, int32_t number) {
    while (parents[number] != number)
        number = parents[number] = parents[parents[number]];
    return number;
}

/* What explains the groups while they grow. */
typedef struct Causes {
    int32_t *test_counts; /* by root */
    int32_t *arcs;        /* by number: the written arc nearest to what made it bind, or -1 */
    int32_t largest;      /* the arc that last joined tests into the largest group, or -1 */
} Causes;

static void join(Graph *graph, Causes *causes, int32_t index) {
    Ties *ties = &graph->ties;
    Arc arc = graph->arcs.items[index];
    int32_t cause = causes->arcs[arc.needed] < 0 ? index : causes->arcs[arc.needed];
    if (!(ties->marks[arc.needer] & TIE_BINDS) && graph->arcs.items[cause].key)
        causes->arcs[arc.needer] = cause;
    ties->marks[arc.needer] |= TIE_BINDS;
    int32_t root = find_root(ties->group, arc.needed);
    int32_t joiner = find_root(ties->group, arc.needer);
    if (root == joiner)
        return;
    ties->group[joiner] = root;
    causes->test_counts[root] += causes->test_counts[joiner];
    int32_t count = causes->test_counts[root];
    if (count > 1 && count > ties->largest.test_count) {
        ties->largest.test_count = count;
        causes->largest = cause;
    }
}

/* An arc from a point to a member is explained by a written arc to that point. */
static void explain_largest(Graph *graph, Groups arcs_to, Arc arc) {
    int32_t point = arc.needer;
    FOR_GROUP (at, arcs_to, point) {
        Arc outer = graph->arcs.items[arcs_to.items[at]];
        if (!arc.key && outer.key && (graph->ties.marks[outer.needer] & TIE_PLANNED))
            arc = outer;
    }
    graph->ties.largest.needer = arc.needer;
    graph->ties.largest.needed = arc.needed;
    graph->ties.largest.key = arc.key ? arc.key : "a dependency";
}

static void join_needers(Graph *graph) {
    Ties *ties = &graph->ties;
    Causes causes = {indices_new(ties->count), indices_new(ties->count), -1};
    Groups arcs_to = GROUP_BY(graph->arcs, needed, ties->count);
    IndexVec binding = {0};
    for (int32_t number = 0; (size_t)number < ties->count; number++) {
        ties->group[number] = number;
        causes.test_counts[number] = (ties->marks[number] & TIE_TEST) != 0;
        if (ties->marks[number] & TIE_BINDS)
            VEC_PUSH(binding, number);
    }
    while (binding.count) {
        int32_t needed = VEC_POP(binding);
        FOR_GROUP (at, arcs_to, needed) {
            int32_t needer = graph->arcs.items[arcs_to.items[at]].needer;
            if (!(ties->marks[needer] & TIE_PLANNED))
                continue;
            if (!(ties->marks[needer] & TIE_BINDS))
                VEC_PUSH(binding, needer);
            join(graph, &causes, arcs_to.items[at]);
        }
    }
    for (int32_t number = 0; (size_t)number < ties->count; number++)
        ties->group[number] = find_root(ties->group, number);
    if (causes.largest >= 0)
        explain_largest(graph, arcs_to, graph->arcs.items[causes.largest]);
    free(causes.test_counts);
    free(causes.arcs);
    VEC_FREE(binding);
    groups_free(&arcs_to);
}

Ties ties_find(const Planner *planner) {
    size_t count = planner->plan->suite->count;
    Graph graph = {.planner = planner, .ties.first = indices_new(count)};
    Ties *ties = &graph.ties;
    for (size_t i = 0; i < count; i++) {
        const Draft *draft = &planner->drafts[i];
        ties->first[i] = (int32_t)ties->count;
        ties->count += draft->scenario->scene_count + FIRST_FIXTURE + draft->fixtures.names.count;
    }
    ties->group = indices_new(ties->count);
    ties->marks = xcalloc(ties->count, 1);
    walk_from_tests(&graph);
    join_needers(&graph);
    VEC_FREE(graph.arcs);
    VEC_FREE(graph.pending);
    return graph.ties;
}

const char *ties_describe(const Ties *ties, const Planner *planner, int32_t number, Place *place) {
    size_t index = planner->plan->suite->count - 1;
    while (ties->first[index] > number)
        index--;
    const Draft *draft = &planner->drafts[index];
    const Scenario *scenario = draft->scenario;
    Arena *arena = &planner->plan->arena;
    int32_t offset = number - ties->first[index];
    int32_t past = offset - (int32_t)scenario->scene_count;
    if (place)
        *place =
            past < 0 ? scenario->scenes[offset].place : (Place){scenario->library->source, 0, 0};
    if (past < 0)
        return arena_format(arena, "'%s'", scenario->scenes[offset].name);
    if (past < FIRST_FIXTURE)
        return arena_format(arena, "scenario '%s'", scenario->name);
    return arena_format(arena, "fixture '%s'", draft->fixtures.names.items[past - FIRST_FIXTURE]);
}

void ties_free(Ties *ties) {
    free(ties->first);
    free(ties->group);
    free(ties->marks);
}
