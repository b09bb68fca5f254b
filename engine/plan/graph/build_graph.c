/* Makes vertices of the listed scenes, their `when` scenes, and all that these need. */
#include "plan/graph/build_graph.h"

#include "base/text.h"
#include "plan/graph/chains.h"
#include "plan/graph/servers.h"
#include "plan/graph/fixture_links.h"
#include "plan/graph/fixtures.h"
#include "plan/graph/constraints.h"

int32_t graph_find_server(const Draft *draft, int32_t needer, int32_t scene) {
    /* The parts that can serve each part, the nearest first. PART_SETUP serves all. */
    static const Part servers[][4] = {
        [PART_SETUP] = {PART_TEST, PART_SETUP},
        [PART_BEFORE_EACH] = {PART_BEFORE_EACH, PART_SETUP},
        [PART_TEST] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_WHEN] = {PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_EACH] = {PART_AFTER_EACH, PART_BEFORE_EACH, PART_TEST, PART_SETUP},
        [PART_AFTER_ALL] = {PART_AFTER_ALL, PART_TEST, PART_SETUP},
        [PART_CLEANUP] = {PART_TEST, PART_SETUP},
    };
    const Vertex *vertex = &draft->vertices.items[needer];
    for (const Part *part = servers[vertex->part];; part++) {
        bool too_late = *part == PART_TEST && vertex->early;
        int32_t server = too_late ? NO_VERTEX : draft_find(draft, scene, *part);
        if (server != NO_VERTEX || *part == PART_SETUP)
            return server;
    }
}

int32_t graph_pull(Draft *draft, int32_t needer, int32_t scene, Why why) {
    int32_t cause = draft->vertices.items[needer].scene;
    /* A skipped scene pulls in only scenes that are skipped too, so that those are reported. */
    if (draft_skip(draft, cause) && !draft_skip(draft, scene))
        return NO_VERTEX;
    int32_t server = graph_find_server(draft, needer, scene);
    if (server != NO_VERTEX && graph_serves_in_time(draft, needer, server))
        return server;
    if (draft->first_vertex[scene] != NO_VERTEX)
        why = WHY_NEEDED_EARLIER;
    server = draft_add_vertex(draft, scene, PART_SETUP, why, cause);
    draft->vertices.items[server].early = draft->vertices.items[needer].early;
    return server;
}

int32_t graph_find_cleanup(Draft *draft, int32_t scene, int32_t cause) {
    /* A scene that sets another fixture up runs once for both. */
    Part own =
        draft->scenario->scenes[scene].extras->fixtures_setup.count ? PART_SETUP : PART_CLEANUP;
    const Part parts[] = {PART_AFTER_ALL, PART_TEST, PART_AFTER_EACH, own};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (draft_find(draft, scene, parts[i]) != NO_VERTEX)
            return draft_find(draft, scene, parts[i]);
    return cause == NO_SCENE ? NO_VERTEX : draft_add_vertex(draft, scene, own, WHY_FIXTURE, cause);
}

/* Whether the needer can wait for the run of the clean-up `scene` that follows the fixture's users.
 * Otherwise the clean-up is wanted beforehand, as when set-up first clears what an old run left. */
static bool can_follow_cleanup(const Draft *draft, int32_t needer, int32_t scene) {
    const SceneExtras *extras = draft->scenario->scenes[scene].extras;
    Part part = draft->vertices.items[needer].part;
    bool stays_in_main = part == PART_TEST || draft->vertices.items[needer].anchored;
    bool runs_elsewhere = draft->first_vertex[scene] != draft_find(draft, scene, PART_CLEANUP);
    return extras->fixtures_cleanup.count && !extras->fixtures_setup.count &&
           !draft_skip(draft, draft->vertices.items[needer].scene) &&
           graph_find_server(draft, needer, scene) == NO_VERTEX &&
           (part == PART_AFTER_ALL || !stays_in_main || !runs_elsewhere) &&
           (part == PART_CLEANUP || part == PART_AFTER_ALL ||
            (part == PART_TEST && !draft_scene(draft, needer)->fixtures_required.count));
}

static bool undoes(const Scene *cleanup, const Scene *setup) {
    NameList cleaned = cleanup->extras->fixtures_cleanup;
    NameList built = setup->extras->fixtures_setup;
    for (size_t i = 0; i < cleaned.count; i++)
        for (size_t j = 0; j < built.count; j++)
            if (text_equal(cleaned.items[i]->text, built.items[j]->text))
                return true;
    return false;
}

static void need(Draft *draft, int32_t needer, int32_t scene, Strength strength) {
    Why why = strength == STRENGTH_WRITTEN ? WHY_DEPENDENCY : WHY_CLOSER_DEPENDENCY;
    bool follows = strength == STRENGTH_WRITTEN && can_follow_cleanup(draft, needer, scene);
    int32_t server = follows ? graph_find_cleanup(draft, scene, draft->vertices.items[needer].scene)
                             : graph_pull(draft, needer, scene, why);
    if (server == NO_VERTEX)
        return;
    const Vertex *vertex = &draft->vertices.items[needer];
    /* A clean-up follows the set-up of its fixture anyway, so depending on that set-up moves
     * neither. */
    bool is_partner = vertex->part == PART_CLEANUP && strength == STRENGTH_WRITTEN &&
                      undoes(draft_scene(draft, needer), &draft->scenario->scenes[scene]);
    draft->vertices.items[server].anchored |=
        follows ? vertex->part == PART_TEST || (vertex->part == PART_CLEANUP && vertex->anchored)
                : !is_partner;
    draft_link(draft, needer, server, EDGE_NEEDS, strength);
}

static void link_vertex(Draft *draft, int32_t index, IndexVec *implied) {
    Vertex vertex = draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    draft->vertices.items[index].linked = true;
    bool stands_alone = vertex.part == PART_TEST || vertex.why == WHY_CONDITION;
    for (size_t i = 0; stands_alone && i < scene->extras->when.count; i++)
        need(draft, index, scene->extras->when.items[i].scene, STRENGTH_WRITTEN);
    for (size_t i = 0; i < scene->depends_on.count; i++)
        if (scene->depends_on.items[i].scenario == NO_SCENE)
            need(draft, index, scene->depends_on.items[i].scene, STRENGTH_WRITTEN);
    implied->count = 0;
    scene_add_implied_needs(draft->scenario, vertex.scene, implied);
    for (size_t i = 0; i < implied->count; i++)
        need(draft, index, implied->items[i], STRENGTH_IMPLIED);
    if (draft_skip(draft, vertex.scene))
        return;
    draft_note_foreign_needs(draft, index, vertex.scene);
    order_link_conditions(draft, index);
    fixtures_require(draft, index, scene);
}

/* The early vertices go first: whatever they need must be in before_all, whoever else needs it. */
static void link_vertices(Draft *draft, size_t first) {
    IndexVec implied = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = first; i < draft->vertices.count; i++) {
            const Vertex *vertex = &draft->vertices.items[i];
            if (!vertex->linked && !vertex->is_idle && (vertex->early || pass == 1))
                link_vertex(draft, (int32_t)i, &implied);
        }
    }
    VEC_FREE(implied);
}

/* Clean-ups and chains may each bring more scenes, which have needs of their own. */
static void link_all(Draft *draft) {
    size_t linked = 0;
    size_t walked = 0;
    while (linked < draft->vertices.count) {
        link_vertices(draft, linked);
        linked = draft->vertices.count;
        fixtures_pull_cleanups(draft);
        if (linked < draft->vertices.count)
            continue;
        graph_chain_needs(draft, (int32_t)walked);
        walked = linked;
        fixtures_pull_cleanups(draft);
    }
    fixtures_link(draft);
}

static void add_listed(Draft *draft, Stage stage, int32_t scene) {
    Part part = part_listed_in(stage);
    if (draft->mode == MODE_DEPENDENCY_BASED && draft_find(draft, scene, part) != NO_VERTEX)
        return;
    Why why = stage == STAGE_MAIN ? draft->why_test : WHY_LISTED;
    if (stage == STAGE_MAIN && draft->forced && draft->forced[scene])
        why = draft->forced[scene];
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
    draft->whens = GROUP_VALUES(all, target, scene, scenario->scene_count);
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
                draft->vertices.items[vertex].is_idle = true;
            }
            if (!draft_skip(draft, test))
                draft->vertices.items[vertex].is_idle = false;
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

void draft_index_scenes(Draft *draft) {
    group_whens(draft);
    fixtures_index(draft);
}

void draft_build_graph(Draft *draft) {
    draft->first_vertex = indices_new(draft->scenario->scene_count);
    add_tests(draft);
    bool has_hooks = runs_a_test(draft);
    for (Stage stage = 0; has_hooks && stage < STAGE_COUNT; stage++)
        for (size_t i = 0; stage != STAGE_MAIN && i < draft->lists[stage].count; i++)
            add_listed(draft, stage, draft->lists[stage].items[i]);
    if (draft->mode == MODE_DEPENDENCY_BASED)
        link_all(draft);
    if (draft->foreign_needs.count)
        draft->foreign_needs_of = GROUP_BY(draft->foreign_needs, vertex, draft->vertices.count);
    draft_index_links(draft);
}
