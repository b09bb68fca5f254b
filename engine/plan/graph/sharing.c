#include "plan/graph/sharing.h"

#include "scenario/model/identity.h"

static bool is_shared_cleanup(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    return vertex->stage == STAGE_AFTER_ALL && scene->is_shared &&
           scene->extras->fixtures_cleanup.count && !draft_skip(draft, vertex->scene);
}

static void share(Draft *draft, int32_t vertex, IndexVec *pending) {
    if (vertex == NO_VERTEX || draft->vertices.items[vertex].shared)
        return;
    draft->vertices.items[vertex].shared = true;
    VEC_PUSH(*pending, vertex);
}

/* The clean-ups and the listed closer of a shared scene wait for the end of the run, as it does. */
static void share_endings(Draft *draft, int32_t index, const Groups *links_to, IndexVec *pending) {
    FOR_GROUP (at, draft->links_from, index) {
        const Link *link = draft_link_at(draft, at);
        if (!link->dropped && link_uses(link) && is_shared_cleanup(draft, link->to))
            share(draft, link->to, pending);
    }
    FOR_GROUP (at, *links_to, index) {
        const Link *link = &draft->links.items[links_to->items[at]];
        if (edge_owes_cleanup(link->kind) && is_shared_cleanup(draft, link->from))
            share(draft, link->from, pending);
    }
    const Vertex *vertex = &draft->vertices.items[index];
    int32_t closer = scene_closer(draft_scene(draft, index));
    if (closer == NO_SCENE || vertex->why == WHY_SELECTED)
        return;
    share(draft, draft_find(draft, closer, PART_AFTER_ALL), pending);
    if (vertex->part == PART_BEFORE_EACH &&
        !draft->scenario->scenes[closer].extras->fixtures_cleanup.count)
        share(draft, draft_find(draft, closer, PART_AFTER_EACH), pending);
}

void draft_mark_shared(Draft *draft) {
    IndexVec pending = {0};
    for (int32_t i = 0; draft->mode != MODE_PASSTHROUGH && (size_t)i < draft->vertices.count; i++) {
        const Scene *scene = draft_scene(draft, i);
        Vertex *vertex = &draft->vertices.items[i];
        if (!scene->is_shared || draft_skip(draft, vertex->scene))
            continue;
        vertex->shared = vertex->stage == STAGE_BEFORE_ALL;
        vertex->is_instance = scene_is_one_instance(scene);
        if (vertex->shared || vertex->is_instance)
            VEC_PUSH(pending, i);
    }
    if (!pending.count)
        return;
    draft_index_links(draft);
    Groups links_to = GROUP_BY(draft->links, to, draft->vertices.count);
    while (pending.count)
        share_endings(draft, VEC_POP(pending), &links_to, &pending);
    groups_free(&links_to);
    VEC_FREE(pending);
}

bool sharing_runs_as_closer(const Draft *draft, int32_t vertex) {
    const Vertex *at = &draft->vertices.items[vertex];
    return at->shared && at->stage > STAGE_MAIN &&
           !draft_scene(draft, vertex)->extras->fixtures_cleanup.count;
}

SharedScene *sharing_find(const Draft *draft, int32_t vertex) {
    const Scene *scene = draft_scene(draft, vertex);
    void **shared =
        map_slot(&draft->planner->shared,
                 arena_format(draft->arena, "%s\n%s", scene->library->key, scene->name));
    if (!*shared)
        *shared = arena_copy(draft->arena, &(SharedScene){.set_up = NO_NODE, .latest = NO_NODE},
                             sizeof(SharedScene));
    return *shared;
}

int32_t sharing_setting(Draft *draft, const Scene *scene) {
    Plan *plan = draft->planner->plan;
    for (size_t i = plan->settings.count;
         i-- > plan->suite->count &&
         plan->settings.items[i].scenario->scenes == draft->scenario->scenes;)
        if (plan->settings.items[i].scenario->library == scene_owner(draft->scenario, scene))
            return (int32_t)i;
    VEC_PUSH(plan->settings,
             (Setting){.scenario = scenario_as_owner_of(draft->arena, draft->scenario, scene),
                       .is_used = true,
                       .end = NO_NODE});
    return (int32_t)plan->settings.count - 1;
}
