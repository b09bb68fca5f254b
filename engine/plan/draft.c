#include "plan/draft.h"

typedef VEC(FixtureRole) RoleVec;

static void add_roles(Fixtures *fixtures, RoleVec *roles, NameList names, int32_t scene) {
    for (size_t i = 0; i < names.count; i++) {
        void **number = map_slot(&fixtures->numbers, names.items[i]->text);
        if (!*number) {
            VEC_PUSH(fixtures->names, names.items[i]->text);
            *number = map_number(fixtures->names.count);
        }
        VEC_PUSH(*roles, (FixtureRole){.fixture = (int32_t)(intptr_t)*number - 1, .who = scene});
    }
}

static void fixtures_index(Draft *draft) {
    Fixtures *fixtures = &draft->fixtures;
    RoleVec setups = {0};
    RoleVec cleanups = {0};
    for (size_t i = 0; i < draft->scenario->scene_count; i++) {
        const SceneExtras *extras = draft->scenario->scenes[i].extras;
        add_roles(fixtures, &setups, extras->fixtures_setup, (int32_t)i);
        add_roles(fixtures, &cleanups, extras->fixtures_cleanup, (int32_t)i);
    }
    fixtures->setups = GROUP_VALUES(setups, fixture, who, fixtures->names.count);
    fixtures->cleanups = GROUP_VALUES(cleanups, fixture, who, fixtures->names.count);
    VEC_FREE(setups);
    VEC_FREE(cleanups);
    fixtures->states = xcalloc(fixtures->names.count, 1);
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

void draft_index_scenes(Draft *draft) {
    group_whens(draft);
    fixtures_index(draft);
}

int32_t fixture_find(const Draft *draft, const Value *name) {
    return (int32_t)(intptr_t)map_get(&draft->fixtures.numbers, name->text) - 1;
}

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

bool draft_outlasts_main(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    if (vertex->part == PART_WHEN)
        return vertex->members_open || vertex->late_open;
    return vertex->stage == STAGE_MAIN &&
           (draft_closes_in_after_all(draft, index) ||
            (vertex->part == PART_SETUP && !draft_floats(draft, index) &&
             draft_opens(draft, index)));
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

static void fixtures_free(Fixtures *fixtures) {
    map_free(&fixtures->numbers);
    VEC_FREE(fixtures->names);
    groups_free(&fixtures->setups);
    groups_free(&fixtures->cleanups);
    free(fixtures->states);
    VEC_FREE(fixtures->uses);
    VEC_FREE(fixtures->unclean);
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
