#include "plan/select/default_tests.h"
#include "plan/select/filter.h"
#include "suites.h"

#include <string.h>

static TextList one_text(Arena *arena, const char *text) {
    const char **items = ARENA_NEW(arena, const char *);
    *items = text;
    return (TextList){items, 1};
}

static TextList choose_scenes(Arena *arena, const Suite *suite, Input *choices) {
    size_t wanted = suite->count && input_once_in(choices, 6) ? 1 + input_choice(choices, 3) : 0;
    const char **names = ARENA_ARRAY(arena, const char *, wanted);
    size_t count = 0;
    for (size_t i = 0; i < wanted; i++) {
        const Scenario *scenario = &suite->scenarios[input_choice(choices, suite->count)];
        if (scenario->scene_count)
            names[count++] = scenario->scenes[input_choice(choices, scenario->scene_count)].name;
    }
    return (TextList){names, count};
}

static TextList choose_pattern(Arena *arena, Input *choices) {
    static const char *const patterns[] = {"[02468]", "[13579]", "0", "1", "^[a-m]", "0/"};
    if (!input_once_in(choices, 12))
        return (TextList){0};
    return one_text(arena, patterns[input_choice(choices, COUNT_OF(patterns))]);
}

Selection selection_choose(Arena *arena, const Suite *suite, Input *choices) {
    Selection selection = {.scenes = choose_scenes(arena, suite, choices)};
    selection.shuffles = input_once_in(choices, 4);
    selection.seed = (int64_t)input_choice(choices, 256);
    selection.reverses = input_once_in(choices, 4);
    selection.repeat = input_once_in(choices, 6) ? 2 : 0;
    selection.overrides_mode = input_once_in(choices, 16);
    selection.mode = (Mode)input_choice(choices, 2);
    TextList *patterns[] = {&selection.include_patterns, &selection.exclude_patterns,
                            &selection.no_setup_patterns, &selection.no_cleanup_patterns,
                            &selection.no_fixture_patterns};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        *patterns[i] = choose_pattern(arena, choices);
    if (input_once_in(choices, 12))
        *(input_choice(choices, 2) ? &selection.tags : &selection.excluded_tags) =
            one_text(arena, "slow");
    Stage replaced = (Stage)input_choice(choices, STAGE_COUNT);
    if (replaced != STAGE_MAIN)
        selection.stages[replaced] = choose_scenes(arena, suite, choices);
    selection.replaces_stage[replaced] = selection.stages[replaced].count > 0;
    return selection;
}

static bool has_test(const Plan *plan, int32_t scenario, int32_t scene) {
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->scenario == scenario && node->scene == scene && role_is_test(node->role))
            return true;
    }
    return false;
}

static void list_stage(const Scenario *scenario, const Selection *selection, Stage stage,
                       IndexVec *list) {
    TextList typed = stage == STAGE_MAIN ? selection->scenes : selection->stages[stage];
    for (size_t i = 0; !typed.count && i < scenario->stages[stage].count; i++)
        VEC_PUSH(*list, scenario->stages[stage].items[i].scene);
    for (size_t i = 0; i < typed.count; i++) {
        int32_t first = 0;
        for (size_t rows = scenario_find(scenario, typed.items[i], &first); rows; rows--)
            VEC_PUSH(*list, first++);
    }
}

static void check_tests_of(const Plan *plan, int32_t index, const Filter *filter) {
    const Scenario *scenario = &plan->suite->scenarios[index];
    IndexVec lists[STAGE_COUNT] = {0};
    IndexVec *tests = &lists[STAGE_MAIN];
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        list_stage(scenario, filter->selection, stage, &lists[stage]);
    if (!scenario->has_main && !filter->selection->scenes.count)
        default_tests_add(scenario, lists, tests);
    for (size_t i = 0; i < tests->count; i++)
        if (filter_keeps(filter, scenario, &scenario->scenes[tests->items[i]]))
            INVARIANT(has_test(plan, index, tests->items[i]));
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        VEC_FREE(lists[stage]);
}

static void check_shards(const Plan *whole, Selection selection, Diagnostics *diagnostics) {
    Plan shards[2];
    for (int32_t i = 0; i < 2; i++) {
        selection.shard = (Shard){.index = i + 1, .count = 2};
        INVARIANT(plan_make(&shards[i], whole->suite, &selection, diagnostics));
        graph_check(&shards[i], diagnostics);
    }
    INVARIANT(strcmp(shards[0].digest, shards[1].digest) == 0);
    for (size_t i = 0; i < whole->nodes.count; i++) {
        const Node *node = &whole->nodes.items[i];
        INVARIANT(!role_is_test(node->role) || has_test(&shards[0], node->scenario, node->scene) ||
                  has_test(&shards[1], node->scenario, node->scene));
    }
    plan_free(&shards[0]);
    plan_free(&shards[1]);
}

void selection_check(const Plan *plan, const Selection *selection, Input *choices) {
    Diagnostics diagnostics = {0};
    Filter filter = filter_make(selection, plan->suite, &diagnostics);
    for (int32_t i = 0; (size_t)i < plan->suite->count; i++)
        if (plan->suite->scenarios[i].requested)
            check_tests_of(plan, i, &filter);
    if (input_once_in(choices, 4))
        check_shards(plan, *selection, &diagnostics);
    filter_free(&filter);
    diagnostics_free(&diagnostics);
}
