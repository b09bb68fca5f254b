#include "plan/graph/sharing.h"

#include "base/files.h"

static void share(Draft *draft, int32_t vertex, IndexVec *pending) {
    if (vertex == NO_VERTEX || draft->vertices.items[vertex].shared)
        return;
    draft->vertices.items[vertex].shared = true;
    VEC_PUSH(*pending, vertex);
}

/* Shares what a shared vertex needs, and its closer and clean-ups: all must last the run. */
static void share_partners(Draft *draft, int32_t vertex, const Groups *links_to,
                           IndexVec *pending) {
    const Vertex *vertices = draft->vertices.items;
    FOR_GROUP (at, draft->links_from, vertex) {
        const Link *link = draft_link_at(draft, at);
        bool can_wait = vertices[link->to].stage == STAGE_BEFORE_ALL ||
                        (vertices[link->to].stage == STAGE_AFTER_ALL &&
                         draft_scene(draft, link->to)->extras->fixtures_cleanup.count);
        if (!link->dropped && link->kind != EDGE_AFTER && !edge_owes_cleanup(link->kind) &&
            can_wait)
            share(draft, link->to, pending);
        if (!link->dropped && link->kind == EDGE_NEEDS && vertices[link->to].part == PART_TEST &&
            scene_opens(draft_scene(draft, link->to)))
            diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, vertex)->place,
                     "'%s' runs at the end of the run, so the test '%s' that it needs may be "
                     "closed by then",
                     draft_scene(draft, vertex)->name, draft_scene(draft, link->to)->name);
    }
    FOR_GROUP (at, *links_to, vertex) {
        const Link *link = &draft->links.items[links_to->items[at]];
        if (edge_owes_cleanup(link->kind) && vertices[link->from].stage == STAGE_AFTER_ALL)
            share(draft, link->from, pending);
    }
    int32_t closer = scene_closer(draft_scene(draft, vertex));
    if (closer != NO_SCENE)
        share(draft, draft_find(draft, closer, PART_AFTER_ALL), pending);
}

void draft_mark_shared(Draft *draft) {
    IndexVec pending = {0};
    for (int32_t i = 0; draft->mode != MODE_PASSTHROUGH && (size_t)i < draft->vertices.count; i++) {
        const Scene *scene = draft_scene(draft, i);
        const Vertex *vertex = &draft->vertices.items[i];
        if (!scene->extras->run_scoped || vertex->part != PART_SETUP ||
            draft_skip(draft, vertex->scene))
            continue;
        if (vertex->stage == STAGE_BEFORE_ALL)
            share(draft, i, &pending);
        else
            diagnose(draft->diagnostics, SEVERITY_WARNING, scene->place,
                     "`scope: run` is ignored: '%s' waits for a test of the scenario '%s'",
                     scene->name, draft->scenario->name);
    }
    if (!pending.count)
        return;
    draft_index_links(draft);
    Groups links_to = GROUP_BY(draft->links, to, draft->vertices.count);
    while (pending.count)
        share_partners(draft, VEC_POP(pending), &links_to, &pending);
    groups_free(&links_to);
    VEC_FREE(pending);
}

bool sharing_runs_as_closer(const Draft *draft, int32_t vertex) {
    const Vertex *at = &draft->vertices.items[vertex];
    return at->shared && at->part == PART_AFTER_ALL &&
           !draft_scene(draft, vertex)->extras->fixtures_cleanup.count;
}

const char *sharing_key(const Draft *draft, int32_t vertex) {
    const Scene *scene = draft_scene(draft, vertex);
    return arena_format(draft->arena, "%d %s\n%s", draft->vertices.items[vertex].stage,
                        scene->library->key, scene->name);
}

int32_t sharing_find(const Draft *draft, int32_t vertex) {
    return (int32_t)(intptr_t)map_get(&draft->planner->shared, sharing_key(draft, vertex)) - 1;
}

int32_t sharing_setting(Draft *draft, const Library *library) {
    Plan *plan = draft->planner->plan;
    for (size_t i = plan->settings.count;
         i-- > plan->suite->count &&
         plan->settings.items[i].scenario->scenes == draft->scenario->scenes;)
        if (plan->settings.items[i].scenario->library == library)
            return (int32_t)i;
    Scenario *scenario = arena_copy(draft->arena, draft->scenario, sizeof *scenario);
    if (library != scenario->library)
        scenario->name = path_stem(draft->arena, library->source->path);
    scenario->library = library;
    VEC_PUSH(plan->settings, (Setting){.scenario = scenario, .is_used = true, .end = NO_NODE});
    return (int32_t)plan->settings.count - 1;
}

void sharing_add(Draft *draft, int32_t vertex, int32_t node) {
    *map_slot(&draft->planner->shared, sharing_key(draft, vertex)) = map_number((size_t)node + 1);
    draft->planner->plan->nodes.items[node].setting =
        sharing_setting(draft, draft_scene(draft, vertex)->library);
}
