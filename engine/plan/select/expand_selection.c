#include "plan/select/expand_selection.h"

#include "plan/select/select.h"

enum { VISITED = 1, SELECTED = 2, IN_MAIN = 4, VISITED_IN_CHAIN = 8 };

typedef struct ExpandedScenario {
    uint8_t *marks; /* by scene; NULL until the scenario is met */
    IndexVec all_tests;
    IndexVec added;
    bool has_tests, has_all_tests;
} ExpandedScenario;

typedef struct Stop {
    int32_t scenario;
    int32_t scene; /* NO_SCENE for what the scenario itself needs */
    bool is_in_chain;
} Stop;

typedef struct Expansion {
    Planner *planner;
    ExpandedScenario *scenarios;
    VEC(Stop) pending;
    bool is_in_chain; /* whether a chain led to what is being followed */
} Expansion;

static ExpandedScenario *meet(const Expansion *expansion, int32_t scenario) {
    ExpandedScenario *expanded = &expansion->scenarios[scenario];
    if (expanded->marks)
        return expanded;
    const Draft *draft = &expansion->planner->drafts[scenario];
    expanded->marks = xcalloc(draft->scenario->scene_count, 1);
    draft_list_all_tests(draft, &expanded->all_tests);
    for (size_t i = 0; i < expanded->all_tests.count; i++)
        expanded->marks[expanded->all_tests.items[i]] |= IN_MAIN;
    return expanded;
}

static void queue(Expansion *expansion, int32_t scenario, int32_t scene) {
    uint8_t *mark = &meet(expansion, scenario)->marks[scene];
    uint8_t visit = expansion->is_in_chain ? VISITED_IN_CHAIN : VISITED;
    if (!(*mark & visit))
        VEC_PUSH(expansion->pending, (Stop){scenario, scene, expansion->is_in_chain});
    *mark |= visit;
}

static void select_test(Expansion *expansion, int32_t scenario, int32_t scene) {
    const Draft *draft = &expansion->planner->drafts[scenario];
    ExpandedScenario *expanded = meet(expansion, scenario);
    expanded->marks[scene] |= SELECTED;
    if (draft_skip(draft, scene))
        return;
    queue(expansion, scenario, scene);
    FOR_GROUP (at, draft->whens, scene) {
        queue(expansion, scenario, draft->whens.items[at]);
    }
    if (!expanded->has_tests)
        VEC_PUSH(expansion->pending, (Stop){scenario, NO_SCENE, false});
    expanded->has_tests = true;
}

static void force_test(Expansion *expansion, int32_t scenario, int32_t scene, Why why) {
    Draft *draft = &expansion->planner->drafts[scenario];
    ExpandedScenario *expanded = meet(expansion, scenario);
    if (expanded->marks[scene] & SELECTED)
        return;
    if (!draft->forced)
        draft->forced = xcalloc(draft->scenario->scene_count, 1);
    draft->forced[scene] = (uint8_t)why;
    VEC_PUSH(expanded->added, scene);
    select_test(expansion, scenario, scene);
}

static void force_scenario(Expansion *expansion, int32_t scenario) {
    ExpandedScenario *expanded = meet(expansion, scenario);
    for (size_t i = 0; !expanded->has_all_tests && i < expanded->all_tests.count; i++)
        force_test(expansion, scenario, expanded->all_tests.items[i], WHY_OTHER_SCENARIO);
    expanded->has_all_tests = true;
}

static void force_foreign_scene(Expansion *expansion, Ref ref) {
    Plan *plan = expansion->planner->plan;
    Setting *setting = &plan->settings.items[ref.scenario];
    if (!setting->tests) {
        setting->tests = ARENA_ARRAY(&plan->arena, int32_t, setting->scenario->scene_count);
        for (size_t i = 0; i < setting->scenario->scene_count; i++)
            setting->tests[i] = NO_NODE;
    }
    force_test(expansion, ref.scenario, ref.scene, WHY_OTHER_SCENARIO);
}

static void follow(Expansion *expansion, int32_t scenario, RefList refs) {
    for (size_t i = 0; i < refs.count; i++) {
        Ref ref = refs.items[i];
        if (ref.scenario != NO_SCENE && ref.scene == NO_SCENE)
            force_scenario(expansion, ref.scenario);
        else if (ref.scenario != NO_SCENE)
            force_foreign_scene(expansion, ref);
        else if (ref.scene != NO_SCENE)
            queue(expansion, scenario, ref.scene);
    }
}

static void force_if_in_main(Expansion *expansion, int32_t scenario, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        if (expansion->scenarios[scenario].marks[refs.items[i].scene] & IN_MAIN)
            force_test(expansion, scenario, refs.items[i].scene, WHY_CONDITION);
}

static void follow_conditions(Expansion *expansion, const Draft *draft, const Order *order) {
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; kind < ORDER_KIND_COUNT; kind++) {
        RefList named = order->named[kind];
        follow(expansion, draft->index, named);
        force_if_in_main(expansion, draft->index, named);
        for (size_t i = 0; i < named.count; i++)
            force_if_in_main(expansion, draft->index,
                             draft->scenario->scenes[named.items[i].scene].extras->when);
    }
}

static void follow_fixture(Expansion *expansion, const Draft *draft, int32_t fixture) {
    const Groups providers[] = {draft->fixtures.setups, draft->fixtures.cleanups};
    for (size_t i = 0; fixture != NO_FIXTURE && i < COUNT_OF(providers); i++) {
        FOR_GROUP (at, providers[i], fixture) {
            queue(expansion, draft->index, providers[i].items[at]);
        }
    }
}

/* A `when` scene none of whose targets is a test depends on them instead. */
static void follow_targets(Expansion *expansion, int32_t scenario, RefList targets) {
    for (size_t i = 0; i < targets.count; i++)
        if (expansion->scenarios[scenario].marks[targets.items[i].scene] & SELECTED)
            return;
    follow(expansion, scenario, targets);
}

static void follow_needs(Expansion *expansion, const Draft *draft, const Scene *scene) {
    follow(expansion, draft->index, scene->depends_on);
    bool was_in_chain = expansion->is_in_chain;
    expansion->is_in_chain = true;
    for (size_t i = 0; i < scene->extras->chain_count; i++)
        follow(expansion, draft->index, scene->extras->chains[i]);
    follow(expansion, draft->index, scene->extras->called_members);
    expansion->is_in_chain = was_in_chain;
    for (size_t i = 0; i < scene->fixtures_required.count; i++)
        follow_fixture(expansion, draft, fixture_find(draft, scene->fixtures_required.items[i]));
}

/* What a closer or a check needs counts as its scene's own, even if the closer or check is skipped.
 */
static void follow_partner(Expansion *expansion, const Draft *draft, RefList partner) {
    follow(expansion, draft->index, partner);
    if (partner.count)
        follow_needs(expansion, draft, &draft->scenario->scenes[partner.items->scene]);
}

static void visit_scene(Expansion *expansion, const Draft *draft, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    follow_needs(expansion, draft, scene);
    follow_targets(expansion, draft->index, extras->when);
    follow_partner(expansion, draft, extras->closed_by);
    if (extras->reuse)
        follow_partner(expansion, draft, extras->reuse->check);
    if (extras->order)
        follow_conditions(expansion, draft, extras->order);
}

/* A chain runs a member's dependencies in turn, until it meets the one that is skipped. */
static void visit_skipped_member(Expansion *expansion, const Draft *draft, int32_t scene) {
    IndexVec needs = {0};
    if (!draft->scenario->scenes[scene].extras->disabled)
        scene_add_all_needs(draft->scenario, scene, &needs);
    for (size_t i = 0; i < needs.count; i++)
        queue(expansion, draft->index, needs.items[i]);
    VEC_FREE(needs);
}

static void visit_scenario(Expansion *expansion, const Draft *draft) {
    const Scenario *scenario = draft->scenario;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        for (size_t i = 0; stage != STAGE_MAIN && i < draft->lists[stage].count; i++)
            queue(expansion, draft->index, draft->lists[stage].items[i]);
    follow(expansion, draft->index, scenario->depends_on);
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; scenario->order && kind < ORDER_KIND_COUNT;
         kind++)
        follow(expansion, draft->index, scenario->order->named[kind]);
}

/* The added tests take their places in main, or follow the scenes that --scene names. */
static void add_to_main(Draft *draft, const ExpandedScenario *expanded) {
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    bool is_typed = draft->why_test == WHY_SELECTED;
    tests->count = is_typed ? tests->count : 0;
    for (size_t i = 0; i < expanded->all_tests.count; i++) {
        int32_t scene = expanded->all_tests.items[i];
        if (is_typed ? draft->forced[scene] : expanded->marks[scene] & SELECTED)
            VEC_PUSH(*tests, scene);
    }
    for (size_t i = 0; i < expanded->added.count; i++)
        if (!(expanded->marks[expanded->added.items[i]] & IN_MAIN))
            VEC_PUSH(*tests, expanded->added.items[i]);
}

static bool can_expand(const Suite *suite) {
    for (size_t i = 0; suite->count == 1 && i < suite->scenarios->scene_count; i++)
        if (suite->scenarios->scenes[i].extras->order)
            return true;
    return suite->count > 1;
}

void drafts_expand_selection(Planner *planner) {
    size_t count = planner->plan->suite->count;
    if (!can_expand(planner->plan->suite))
        return;
    Expansion expansion = {.planner = planner,
                           .scenarios = xcalloc(count, sizeof(ExpandedScenario))};
    for (size_t i = 0; i < count; i++)
        for (size_t test = 0; test < planner->drafts[i].lists[STAGE_MAIN].count; test++)
            select_test(&expansion, (int32_t)i, planner->drafts[i].lists[STAGE_MAIN].items[test]);
    while (expansion.pending.count) {
        Stop stop = VEC_POP(expansion.pending);
        const Draft *draft = &planner->drafts[stop.scenario];
        if (draft->mode == MODE_PASSTHROUGH)
            continue;
        expansion.is_in_chain = stop.is_in_chain;
        if (stop.scene == NO_SCENE)
            visit_scenario(&expansion, draft);
        else if (!draft_skip(draft, stop.scene))
            visit_scene(&expansion, draft, &draft->scenario->scenes[stop.scene]);
        else if (stop.is_in_chain)
            visit_skipped_member(&expansion, draft, stop.scene);
    }
    for (size_t i = 0; i < count; i++) {
        if (planner->drafts[i].forced)
            add_to_main(&planner->drafts[i], &expansion.scenarios[i]);
        free(expansion.scenarios[i].marks);
        VEC_FREE(expansion.scenarios[i].all_tests);
        VEC_FREE(expansion.scenarios[i].added);
    }
    free(expansion.scenarios);
    VEC_FREE(expansion.pending);
}
