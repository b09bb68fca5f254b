#include "plan/graph/chains.h"

#include "plan/graph/build_graph.h"
#include "plan/graph/fixtures.h"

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

void graph_chain_needs(Draft *draft, int32_t first) {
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
