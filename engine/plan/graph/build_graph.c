#include "plan/graph/build_graph.h"

#include "base/text.h"
#include "plan/graph/constraints.h"
#include "plan/graph/fixtures.h"
#include "plan/graph/servers.h"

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

/* Prepares for chains, which are tried at run time. The plan only orders what chain members may
 * need, and notes what they may leave open.
 *
 *     execution: {main: [query, page]}
 *     scenes:
 *       db: {run: a}
 *       query: {run: b, depends_on: db}
 *       login: {run: c, depends_on: db}
 *       page: {run: d, prepared_by: [[login]]}
 *
 * The member login gets no vertex. The plan holds db anyway, so page is linked to db. Without
 * query, db would be a *late* dependency, run only if the chain comes to login. */
typedef struct Walk {
    Draft *draft;
    int32_t vertex;
    int32_t *seen_as_member, *seen_as_need; /* by scene: the last vertex whose walk met the scene */
    IndexVec members, needs;                /* still to visit */
} Walk;

/* Valid until a scene is pulled in. */
static Vertex *vertex_of(const Walk *walk) {
    return &walk->draft->vertices.items[walk->vertex];
}

/* Queues the members of the scene's chains, and of its closer's and check's. */
static void queue_members(Walk *walk, const Scene *scene) {
    const Scene *scenes = walk->draft->scenario->scenes;
    scene_add_members(scene, &walk->members);
    if (scene_closer(scene) != NO_SCENE)
        scene_add_members(&scenes[scene_closer(scene)], &walk->members);
    if (scene_check(scene) != NO_SCENE)
        scene_add_members(&scenes[scene_check(scene)], &walk->members);
}

/* Queues what a scene that runs within a chain brings, and tells whether the scene may open
 * anything. */
static bool enter(Walk *walk, int32_t index) {
    const Scene *scene = &walk->draft->scenario->scenes[index];
    if (!draft_skip(walk->draft, index)) {
        queue_members(walk, scene);
        draft_note_foreign_needs(walk->draft, walk->vertex, index);
        fixtures_require(walk->draft, walk->vertex, scene);
    }
    if (!scene->extras->disabled)
        scene_add_all_needs(walk->draft->scenario, index, &walk->needs);
    return scene_opens(scene);
}

static void visit_need(Walk *walk, int32_t scene) {
    /* Shared set-up cannot wait until its chain is tried: another scenario may need the set-up
     * sooner. */
    int32_t server = walk->draft->scenario->scenes[scene].extras->run_scoped
                         ? graph_pull(walk->draft, walk->vertex, scene, WHY_DEPENDENCY)
                         : graph_find_server(walk->draft, walk->vertex, scene);
    if (server == walk->vertex)
        return;
    if (server != NO_VERTEX) {
        draft_link(walk->draft, walk->vertex, server, EDGE_SERVES, STRENGTH_IMPLIED);
        return;
    }
    bool opens = enter(walk, scene);
    vertex_of(walk)->has_late = true;
    vertex_of(walk)->late_open |= opens;
}

static bool first_sight(int32_t *seen, int32_t scene, int32_t vertex) {
    bool is_first = seen[scene] != vertex;
    seen[scene] = vertex;
    return is_first;
}

static void walk_chains(Walk *walk) {
    size_t next_member = 0;
    size_t next_need = 0;
    while (next_member < walk->members.count || next_need < walk->needs.count) {
        if (next_need < walk->needs.count) {
            int32_t scene = walk->needs.items[next_need++];
            if (first_sight(walk->seen_as_need, scene, walk->vertex))
                visit_need(walk, scene);
        } else {
            int32_t scene = walk->members.items[next_member++];
            if (first_sight(walk->seen_as_member, scene, walk->vertex) && enter(walk, scene))
                vertex_of(walk)->members_open = true;
        }
    }
    /* A late dependency's own members close with it. */
    Vertex *vertex = vertex_of(walk);
    vertex->late_open |= vertex->has_late && vertex->members_open;
    /* What the members of a called scene open closes with the call, as part of the caller. */
    const Scene *scene = draft_scene(walk->draft, walk->vertex);
    vertex->members_open &= scene->extras->chain_count || !scene->extras->called_members.count;
}

/* Walks the chains of the vertices from `first` on. */
static void link_chain_needs(Draft *draft, int32_t first) {
    Walk walk = {.draft = draft, .vertex = first};
    for (size_t count = draft->vertices.count; (size_t)walk.vertex < count; walk.vertex++) {
        walk.members.count = walk.needs.count = 0;
        queue_members(&walk, draft_scene(draft, walk.vertex));
        if (!walk.members.count || vertex_of(&walk)->is_idle ||
            draft_skip(draft, vertex_of(&walk)->scene))
            continue;
        if (!walk.seen_as_member) {
            walk.seen_as_member = indices_new(draft->scenario->scene_count);
            walk.seen_as_need = indices_new(draft->scenario->scene_count);
        }
        walk_chains(&walk);
    }
    free(walk.seen_as_member);
    free(walk.seen_as_need);
    VEC_FREE(walk.members);
    VEC_FREE(walk.needs);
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
        link_chain_needs(draft, (int32_t)walked);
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
