/* Finds the tests that the selected ones bring with them: those that a condition names, and those
 * that a scene or scenario depends on in another scenario. */
#include "plan/graph/fixtures.h"

enum { VISITED = 1, SELECTED = 2, IN_MAIN = 4, VISITED_IN_CHAIN = 8 };

typedef struct Reached {
    uint8_t *marks; /* by scene; NULL until the scenario is met */
    IndexVec all_tests;
    IndexVec added;
    bool has_tests, has_all_tests;
} Reached;

typedef struct Stop {
    int32_t scenario;
    int32_t scene; /* NO_SCENE for what the scenario itself needs */
    bool is_in_chain;
} Stop;

typedef struct Reach {
    Planner *planner;
    Reached *scenarios;
    VEC(Stop) pending;
    bool is_in_chain; /* whether a chain led to what is being followed */
} Reach;

static Reached *meet(const Reach *reach, int32_t scenario) {
    Reached *reached = &reach->scenarios[scenario];
    if (reached->marks)
        return reached;
    const Draft *draft = &reach->planner->drafts[scenario];
    reached->marks = xcalloc(draft->scenario->scene_count, 1);
    draft_list_all_tests(draft, &reached->all_tests);
    for (size_t i = 0; i < reached->all_tests.count; i++)
        reached->marks[reached->all_tests.items[i]] |= IN_MAIN;
    return reached;
}

static void queue(Reach *reach, int32_t scenario, int32_t scene) {
    uint8_t *mark = &meet(reach, scenario)->marks[scene];
    uint8_t visit = reach->is_in_chain ? VISITED_IN_CHAIN : VISITED;
    if (!(*mark & visit))
        VEC_PUSH(reach->pending, (Stop){scenario, scene, reach->is_in_chain});
    *mark |= visit;
}

static void select_test(Reach *reach, int32_t scenario, int32_t scene) {
    const Draft *draft = &reach->planner->drafts[scenario];
    Reached *reached = meet(reach, scenario);
    reached->marks[scene] |= SELECTED;
    if (draft_skip(draft, scene))
        return;
    queue(reach, scenario, scene);
    FOR_GROUP (at, draft->whens, scene) {
        queue(reach, scenario, draft->whens.items[at]);
    }
    if (!reached->has_tests)
        VEC_PUSH(reach->pending, (Stop){scenario, NO_SCENE, false});
    reached->has_tests = true;
}

static void force_test(Reach *reach, int32_t scenario, int32_t scene, Why why) {
    Draft *draft = &reach->planner->drafts[scenario];
    Reached *reached = meet(reach, scenario);
    if (reached->marks[scene] & SELECTED)
        return;
    if (!draft->forced)
        draft->forced = xcalloc(draft->scenario->scene_count, 1);
    draft->forced[scene] = (uint8_t)why;
    VEC_PUSH(reached->added, scene);
    select_test(reach, scenario, scene);
}

static void force_scenario(Reach *reach, int32_t scenario) {
    Reached *reached = meet(reach, scenario);
    for (size_t i = 0; !reached->has_all_tests && i < reached->all_tests.count; i++)
        force_test(reach, scenario, reached->all_tests.items[i], WHY_OTHER_SCENARIO);
    reached->has_all_tests = true;
}

static void force_foreign_scene(Reach *reach, Ref ref) {
    Plan *plan = reach->planner->plan;
    Setting *setting = &plan->settings.items[ref.scenario];
    if (!setting->tests) {
        setting->tests = ARENA_ARRAY(&plan->arena, int32_t, setting->scenario->scene_count);
        for (size_t i = 0; i < setting->scenario->scene_count; i++)
            setting->tests[i] = NO_NODE;
    }
    force_test(reach, ref.scenario, ref.scene, WHY_OTHER_SCENARIO);
}

static void follow(Reach *reach, int32_t scenario, RefList refs) {
    for (size_t i = 0; i < refs.count; i++) {
        Ref ref = refs.items[i];
        if (ref.scenario != NO_SCENE && ref.scene == NO_SCENE)
            force_scenario(reach, ref.scenario);
        else if (ref.scenario != NO_SCENE)
            force_foreign_scene(reach, ref);
        else if (ref.scene != NO_SCENE)
            queue(reach, scenario, ref.scene);
    }
}

static void force_if_in_main(Reach *reach, int32_t scenario, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        if (reach->scenarios[scenario].marks[refs.items[i].scene] & IN_MAIN)
            force_test(reach, scenario, refs.items[i].scene, WHY_CONDITION);
}

static void follow_conditions(Reach *reach, const Draft *draft, const Order *order) {
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; kind < ORDER_KIND_COUNT; kind++) {
        RefList named = order->named[kind];
        follow(reach, draft->index, named);
        force_if_in_main(reach, draft->index, named);
        for (size_t i = 0; i < named.count; i++)
            force_if_in_main(reach, draft->index,
                             draft->scenario->scenes[named.items[i].scene].extras->when);
    }
}

static void follow_fixture(Reach *reach, const Draft *draft, int32_t fixture) {
    const Groups providers[] = {draft->fixtures.setups, draft->fixtures.cleanups};
    for (size_t i = 0; fixture != NO_FIXTURE && i < COUNT_OF(providers); i++) {
        FOR_GROUP (at, providers[i], fixture) {
            queue(reach, draft->index, providers[i].items[at]);
        }
    }
}

/* A `when` scene none of whose targets is a test depends on them instead. */
static void follow_targets(Reach *reach, int32_t scenario, RefList targets) {
    for (size_t i = 0; i < targets.count; i++)
        if (reach->scenarios[scenario].marks[targets.items[i].scene] & SELECTED)
            return;
    follow(reach, scenario, targets);
}

static void follow_needs(Reach *reach, const Draft *draft, const Scene *scene) {
    follow(reach, draft->index, scene->depends_on);
    bool was_in_chain = reach->is_in_chain;
    reach->is_in_chain = true;
    for (size_t i = 0; i < scene->extras->chain_count; i++)
        follow(reach, draft->index, scene->extras->chains[i]);
    reach->is_in_chain = was_in_chain;
    for (size_t i = 0; i < scene->fixtures_required.count; i++)
        follow_fixture(reach, draft, fixture_find(draft, scene->fixtures_required.items[i]));
}

/* What a closer or a check needs counts as its scene's own, even if it is itself skipped. */
static void follow_partner(Reach *reach, const Draft *draft, RefList partner) {
    follow(reach, draft->index, partner);
    if (partner.count)
        follow_needs(reach, draft, &draft->scenario->scenes[partner.items->scene]);
}

static void visit_scene(Reach *reach, const Draft *draft, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    follow_needs(reach, draft, scene);
    follow_targets(reach, draft->index, extras->when);
    follow_partner(reach, draft, extras->closed_by);
    if (extras->reuse)
        follow_partner(reach, draft, extras->reuse->check);
    if (extras->order)
        follow_conditions(reach, draft, extras->order);
}

/* A chain runs a member's dependencies in turn, until it meets the one that is skipped. */
static void visit_skipped_member(Reach *reach, const Draft *draft, int32_t scene) {
    IndexVec needs = {0};
    if (!draft->scenario->scenes[scene].extras->disabled)
        scene_add_all_needs(draft->scenario, scene, &needs);
    for (size_t i = 0; i < needs.count; i++)
        queue(reach, draft->index, needs.items[i]);
    VEC_FREE(needs);
}

static void visit_scenario(Reach *reach, const Draft *draft) {
    const Scenario *scenario = draft->scenario;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        for (size_t i = 0; stage != STAGE_MAIN && i < draft->lists[stage].count; i++)
            queue(reach, draft->index, draft->lists[stage].items[i]);
    follow(reach, draft->index, scenario->depends_on);
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; scenario->order && kind < ORDER_KIND_COUNT;
         kind++)
        follow(reach, draft->index, scenario->order->named[kind]);
}

/* The added tests take their places in main, or follow the scenes that --scene names. */
static void add_to_main(Draft *draft, const Reached *reached) {
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    bool is_typed = draft->why_test == WHY_SELECTED;
    tests->count = is_typed ? tests->count : 0;
    for (size_t i = 0; i < reached->all_tests.count; i++) {
        int32_t scene = reached->all_tests.items[i];
        if (is_typed ? draft->forced[scene] : reached->marks[scene] & SELECTED)
            VEC_PUSH(*tests, scene);
    }
    for (size_t i = 0; i < reached->added.count; i++)
        if (!(reached->marks[reached->added.items[i]] & IN_MAIN))
            VEC_PUSH(*tests, reached->added.items[i]);
}

static bool can_reach_further(const Suite *suite) {
    for (size_t i = 0; suite->count == 1 && i < suite->scenarios->scene_count; i++)
        if (suite->scenarios->scenes[i].extras->order)
            return true;
    return suite->count > 1;
}

void drafts_reach(Planner *planner) {
    size_t count = planner->plan->suite->count;
    if (!can_reach_further(planner->plan->suite))
        return;
    Reach reach = {.planner = planner, .scenarios = xcalloc(count, sizeof(Reached))};
    for (size_t i = 0; i < count; i++)
        for (size_t test = 0; test < planner->drafts[i].lists[STAGE_MAIN].count; test++)
            select_test(&reach, (int32_t)i, planner->drafts[i].lists[STAGE_MAIN].items[test]);
    while (reach.pending.count) {
        Stop stop = VEC_POP(reach.pending);
        const Draft *draft = &planner->drafts[stop.scenario];
        if (draft->mode == MODE_PASSTHROUGH)
            continue;
        reach.is_in_chain = stop.is_in_chain;
        if (stop.scene == NO_SCENE)
            visit_scenario(&reach, draft);
        else if (!draft_skip(draft, stop.scene))
            visit_scene(&reach, draft, &draft->scenario->scenes[stop.scene]);
        else if (stop.is_in_chain)
            visit_skipped_member(&reach, draft, stop.scene);
    }
    for (size_t i = 0; i < count; i++) {
        if (planner->drafts[i].forced)
            add_to_main(&planner->drafts[i], &reach.scenarios[i]);
        free(reach.scenarios[i].marks);
        VEC_FREE(reach.scenarios[i].all_tests);
        VEC_FREE(reach.scenarios[i].added);
    }
    free(reach.scenarios);
    VEC_FREE(reach.pending);
}
