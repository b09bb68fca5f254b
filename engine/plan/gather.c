/* Makes vertices of the listed scenes, their `when` scenes, and all that these need. */
#include "plan/gather.h"

int32_t gather_find_server(const Draft *draft, int32_t needer, int32_t scene) {
    /* The parts that can serve each part, the nearest first. PART_SETUP serves all. */
    static const Part servers[][4] = {
        [PART_SETUP] = {PART_TEST, PART_SETUP},
        [PART_BEFORE_EACH] = {PART_BEFORE_EACH, PART_SETUP},
        [PART_TEST] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_WHEN] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_EACH] = {PART_AFTER_EACH, PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_ALL] = {PART_AFTER_ALL, PART_TEST, PART_SETUP},
    };
    const Vertex *vertex = &draft->vertices.items[needer];
    for (const Part *part = servers[vertex->part];; part++) {
        bool too_late = *part == PART_TEST && vertex->early;
        int32_t server = too_late ? NO_VERTEX : draft_find(draft, scene, *part);
        if (server != NO_VERTEX || *part == PART_SETUP)
            return server;
    }
}

/* Links `needer` to a run of `scene`, which is pulled in as set-up if need be. */
static void need(Draft *draft, int32_t needer, int32_t scene, Strength strength) {
    int32_t cause = draft->vertices.items[needer].scene;
    /* A skipped scene brings only those that are skipped with it, so that they are reported. */
    if (draft_skip(draft, cause) && !draft_skip(draft, scene))
        return;
    int32_t server = gather_find_server(draft, needer, scene);
    if (server == NO_VERTEX) {
        Why why = strength == STRENGTH_WRITTEN ? WHY_DEPENDENCY : WHY_CLOSER_DEPENDENCY;
        if (draft->first_vertex[scene] != NO_VERTEX)
            why = WHY_NEEDED_EARLIER;
        server = draft_add_vertex(draft, scene, PART_SETUP, why, cause);
        draft->vertices.items[server].early = draft->vertices.items[needer].early;
    }
    draft_link(draft, needer, server, EDGE_NEEDS, strength);
}

static void link_vertex(Draft *draft, int32_t index, IndexVec *implied) {
    Vertex vertex = draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    draft->vertices.items[index].linked = true;
    for (size_t i = 0; vertex.part == PART_TEST && i < scene->extras->when.count; i++)
        need(draft, index, scene->extras->when.items[i].scene, STRENGTH_WRITTEN);
    for (size_t i = 0; i < scene->depends_on.count; i++)
        if (scene->depends_on.items[i].scenario == NO_SCENE)
            need(draft, index, scene->depends_on.items[i].scene, STRENGTH_WRITTEN);
    implied->count = 0;
    scene_add_implied_needs(draft->scenario, vertex.scene, implied);
    for (size_t i = 0; i < implied->count; i++)
        need(draft, index, implied->items[i], STRENGTH_IMPLIED);
}

/* The early vertices go first: whatever they need must be in before_all, whoever else needs it. */
static void link_vertices(Draft *draft) {
    IndexVec implied = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < draft->vertices.count; i++) {
            const Vertex *vertex = &draft->vertices.items[i];
            if (!vertex->linked && (vertex->early || pass == 1))
                link_vertex(draft, (int32_t)i, &implied);
        }
    }
    VEC_FREE(implied);
}

static void add_listed(Draft *draft, Stage stage, int32_t scene) {
    Part part = (Part)stage;
    if (draft->mode == MODE_DEPENDENCY_BASED && draft_find(draft, scene, part) != NO_VERTEX)
        return;
    Why why = stage == STAGE_MAIN ? draft->why_test : WHY_LISTED;
    int32_t vertex = draft_add_vertex(draft, scene, part, why, NO_SCENE);
    draft->vertices.items[vertex].listed = true;
    draft->vertices.items[vertex].early = stage < STAGE_MAIN;
    VEC_PUSH(draft->order[stage], vertex);
}

typedef struct Assertion {
    int32_t target, scene;
} Assertion;

static void group_whens(Draft *draft) {
    const Scenario *scenario = draft->scenario;
    VEC(Assertion) all = {0};
    for (size_t scene = 0; draft->mode == MODE_DEPENDENCY_BASED && scene < scenario->scene_count;
         scene++) {
        const RefList *targets = &scenario->scenes[scene].extras->when;
        for (size_t i = 0; i < targets->count; i++)
            VEC_PUSH(all, (Assertion){targets->items[i].scene, (int32_t)scene});
    }
    draft->whens = GROUP_BY(all, target, scenario->scene_count);
    for (size_t i = 0; i < all.count; i++)
        draft->whens.items[i] = all.items[draft->whens.items[i]].scene;
    VEC_FREE(all);
}

/* A listed `when` scene is a test of its own only if none of its targets is one. */
static void add_tests(Draft *draft) {
    const IndexVec *tests = &draft->lists[STAGE_MAIN];
    for (size_t i = 0; i < tests->count; i++) {
        int32_t test = tests->items[i];
        FOR_GROUP (at, draft->whens, test) {
            int32_t scene = draft->whens.items[at];
            int32_t vertex = draft_find(draft, scene, PART_WHEN);
            if (vertex == NO_VERTEX) {
                vertex = draft_add_vertex(draft, scene, PART_WHEN, WHY_WHEN, test);
                draft->vertices.items[vertex].linked = true;
            }
            /* It needs nothing unless one of its targets runs. */
            if (!draft_skip(draft, test))
                draft->vertices.items[vertex].linked = false;
        }
    }
    for (size_t i = 0; i < tests->count; i++)
        if (draft_find(draft, tests->items[i], PART_WHEN) == NO_VERTEX)
            add_listed(draft, STAGE_MAIN, tests->items[i]);
}

static bool runs_a_test(const Draft *draft) {
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++)
        if (!draft_skip(draft, draft->vertices.items[draft->order[STAGE_MAIN].items[i]].scene))
            return true;
    return false;
}

void draft_gather(Draft *draft) {
    draft->first_vertex = indices_new(draft->scenario->scene_count);
    group_whens(draft);
    add_tests(draft);
    bool has_hooks = runs_a_test(draft);
    for (Stage stage = 0; has_hooks && stage < STAGE_COUNT; stage++)
        for (size_t i = 0; stage != STAGE_MAIN && i < draft->lists[stage].count; i++)
            add_listed(draft, stage, draft->lists[stage].items[i]);
    if (draft->mode == MODE_DEPENDENCY_BASED) {
        link_vertices(draft);
        gather_chain_needs(draft);
    }
    draft_index_links(draft);
}
