#include "plan/draft.h"

#include "plan/graph/fixtures.h"

int32_t draft_find(const Draft *draft, int32_t scene, Part part) {
    int32_t vertex = draft->first_vertex[scene];
    while (vertex != NO_VERTEX && draft->vertices.items[vertex].part != part)
        vertex = draft->vertices.items[vertex].sibling;
    return vertex;
}

void draft_add_carriers(const Draft *draft, int32_t vertex, IndexVec *carriers) {
    if (draft->vertices.items[vertex].part != PART_WHEN) {
        VEC_PUSH(*carriers, vertex);
        return;
    }
    const RefList *targets = &draft_scene(draft, vertex)->extras->when;
    for (size_t i = 0; i < targets->count; i++) {
        int32_t test = draft_find(draft, targets->items[i].scene, PART_TEST);
        if (test != NO_VERTEX)
            VEC_PUSH(*carriers, test);
    }
}

bool draft_floats(const Draft *draft, int32_t vertex) {
    const Vertex *at = &draft->vertices.items[vertex];
    if (at->part != PART_SETUP)
        return at->part == PART_CLEANUP;
    const Scene *scene = draft_scene(draft, vertex);
    return !at->listed && !at->anchored && scene->extras->fixtures_setup.count && !scene->is_shared;
}

bool draft_closes_in_after_all(const Draft *draft, int32_t vertex) {
    const Vertex *at = &draft->vertices.items[vertex];
    return scene_closer(draft_scene(draft, vertex)) != NO_SCENE || at->members_open ||
           at->late_open;
}

/* The stage of a new vertex. draft_assign_stages may move set-up and clean-ups afterwards. */
static Stage initial_stage(Part part) {
    switch (part) {
    case PART_SETUP:
        return STAGE_BEFORE_ALL;
    case PART_BEFORE_EACH:
        return STAGE_BEFORE_EACH;
    case PART_AFTER_EACH:
        return STAGE_AFTER_EACH;
    case PART_AFTER_ALL:
        return STAGE_AFTER_ALL;
    case PART_TEST:
    case PART_WHEN:
    case PART_CLEANUP:
        break;
    }
    return STAGE_MAIN;
}

int32_t draft_add_vertex(Draft *draft, int32_t scene, Part part, Why why, int32_t cause) {
    VEC_PUSH(draft->vertices, (Vertex){.scene = scene,
                                       .cause = cause,
                                       .sibling = draft->first_vertex[scene],
                                       .position = UNPLACED,
                                       .node = NO_NODE,
                                       .lifetime = UNTIL_UNIT,
                                       .part = (uint8_t)part,
                                       .stage = (uint8_t)initial_stage(part),
                                       .why = (uint8_t)why});
    draft->first_vertex[scene] = (int32_t)draft->vertices.count - 1;
    return draft->first_vertex[scene];
}

void draft_link(Draft *draft, int32_t from, int32_t to, EdgeKind kind, Strength strength) {
    VEC_PUSH(draft->links,
             (Link){.from = from, .to = to, .kind = (uint8_t)kind, .strength = (uint8_t)strength});
}

void draft_note_foreign_needs(Draft *draft, int32_t vertex, int32_t scene) {
    if (draft->planner->plan->suite->count == 1)
        return;
    const Scene *scenes = draft->scenario->scenes;
    const int32_t partners[] = {scene, scene_closer(&scenes[scene]), scene_check(&scenes[scene])};
    for (size_t i = 0; i < COUNT_OF(partners); i++) {
        RefList needs = partners[i] == NO_SCENE ? (RefList){0} : scenes[partners[i]].depends_on;
        for (size_t need = 0; need < needs.count; need++)
            if (needs.items[need].scenario != NO_SCENE)
                VEC_PUSH(draft->foreign_needs, (ForeignNeed){vertex, needs.items[need]});
    }
}

int32_t draft_find_foreign(const Planner *planner, Ref ref) {
    if (ref.scenario == NO_SCENE || ref.scene == NO_SCENE ||
        !planner->drafts[ref.scenario].first_vertex)
        return NO_VERTEX;
    return draft_find(&planner->drafts[ref.scenario], ref.scene, PART_TEST);
}

void draft_index_links(Draft *draft) {
    size_t vertex_count = draft->vertices.count;
    if (draft->links_from.starts && draft->links_from.starts[vertex_count] == draft->links.count)
        return;
    groups_free(&draft->links_from);
    draft->links_from = GROUP_BY(draft->links, from, vertex_count);
}

void draft_free(Draft *draft) {
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        VEC_FREE(draft->lists[stage]);
        VEC_FREE(draft->order[stage]);
    }
    free(draft->forced);
    free(draft->skips);
    free(draft->order_marks);
    fixtures_free(&draft->fixtures);
    VEC_FREE(draft->constraints);
    VEC_FREE(draft->foreign_needs);
    groups_free(&draft->foreign_needs_of);
    free(draft->first_vertex);
    groups_free(&draft->whens);
    groups_free(&draft->links_from);
    VEC_FREE(draft->vertices);
    VEC_FREE(draft->links);
}
