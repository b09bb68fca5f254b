#include "plan/select/select.h"

#include "base/text.h"
#include "plan/select/default_tests.h"
#include "plan/select/filter.h"

static const char *const list_options[STAGE_COUNT] = {"--before-all", "--before-each", "--scene",
                                                      "--after-each", "--after-all"};

/* Lists the name in every requested scenario that has it. */
static bool list_everywhere(const Planner *planner, Stage stage, const char *name) {
    bool found = false;
    for (size_t i = 0; i < planner->plan->suite->count; i++) {
        const Scenario *scenario = &planner->plan->suite->scenarios[i];
        int32_t first = 0;
        size_t count = scenario->requested ? scenario_find_typed(scenario, name, &first) : 0;
        for (size_t row = 0; row < count; row++)
            VEC_PUSH(planner->drafts[i].lists[stage], first + (int32_t)row);
        found |= count > 0;
    }
    return found;
}

static void report_unknown(const Planner *planner, Stage stage, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < planner->plan->suite->count; i++)
        for (size_t scene = 0; scene < planner->plan->suite->scenarios[i].scene_count; scene++)
            suggestion_consider(&suggestion, planner->plan->suite->scenarios[i].scenes[scene].name);
    diagnose(planner->diagnostics, SEVERITY_ERROR, (Place){0}, "%s: there is no scene '%s'%s%s%s",
             list_options[stage], name, suggestion.best ? "; did you mean '" : "",
             suggestion.best ? suggestion.best : "", suggestion.best ? "'?" : "");
}

static void list_typed_names(const Planner *planner, Stage stage, TextList typed) {
    Buffer name = {0};
    for (size_t i = 0; i < typed.count; i++) {
        if (list_everywhere(planner, stage, typed.items[i]))
            continue;
        for (const char *rest = typed.items[i]; names_next(&rest, &name);)
            if (!list_everywhere(planner, stage, name.data))
                report_unknown(planner, stage, name.data);
    }
    buffer_free(&name);
}

static bool choose_scenario(const Suite *suite, const char *name, bool *chosen) {
    bool found = false;
    for (size_t i = 0; i < suite->count; i++)
        if (suite->scenarios[i].requested && text_equal(suite->scenarios[i].name, name))
            chosen[i] = found = true;
    return found;
}

static void report_unknown_scenario(const Planner *planner, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < planner->plan->suite->count; i++)
        if (planner->plan->suite->scenarios[i].requested)
            suggestion_consider(&suggestion, planner->plan->suite->scenarios[i].name);
    diagnose(planner->diagnostics, SEVERITY_ERROR, (Place){0},
             "--scenario: the given files have no scenario '%s'%s%s%s", name,
             suggestion.best ? "; did you mean '" : "", suggestion.best ? suggestion.best : "",
             suggestion.best ? "'?" : "");
}

/* Whether each scenario's tests are wanted. The caller frees the array. */
static bool *choose_scenarios(const Planner *planner, TextList typed) {
    const Suite *suite = planner->plan->suite;
    bool *chosen = xcalloc(suite->count, sizeof(bool));
    for (size_t i = 0; !typed.count && i < suite->count; i++)
        chosen[i] = suite->scenarios[i].requested;
    for (size_t i = 0; i < typed.count; i++)
        if (!choose_scenario(suite, typed.items[i], chosen))
            report_unknown_scenario(planner, typed.items[i]);
    return chosen;
}

static void list_from_file(const Draft *draft, Stage stage, IndexVec *list) {
    const RefList *refs = &draft->scenario->stages[stage];
    bool *seen = xcalloc(refs->count > 1 ? draft->scenario->scene_count : 0, sizeof(bool));
    for (size_t i = 0; i < refs->count; i++) {
        const Ref *ref = &refs->items[i];
        VEC_PUSH(*list, ref->scene);
        if (refs->count == 1 || draft->mode == MODE_PASSTHROUGH)
            continue;
        if (seen[ref->scene])
            diagnose(draft->diagnostics, SEVERITY_WARNING,
                     place_of(draft->scenario->library->source, ref->name),
                     "'%s' is listed in %s more than once; it runs once", ref->name->text,
                     stage_name(stage));
        seen[ref->scene] = true;
    }
    free(seen);
}

void draft_list_all_tests(const Draft *draft, IndexVec *tests) {
    if (draft->scenario->has_main)
        list_from_file(draft, STAGE_MAIN, tests);
    else
        default_tests_add(draft->scenario, draft->lists, tests);
}

static void choose_tests(Draft *draft, const Selection *selection, const Filter *filter,
                         bool is_chosen) {
    const Scenario *scenario = draft->scenario;
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    if (selection->pick_count) {
        draft->why_test = WHY_SELECTED;
        for (size_t i = 0; i < selection->pick_count; i++)
            if (selection->picks[i].scenario == draft->index)
                VEC_PUSH(*tests, selection->picks[i].scene);
        return;
    }
    if (selection->scenes.count) {
        draft->why_test = WHY_SELECTED;
    } else {
        draft->why_test = scenario->has_main ? WHY_LISTED : WHY_DEFAULT_TEST;
        draft_list_all_tests(draft, tests);
    }
    size_t kept = 0;
    for (size_t i = 0; is_chosen && i < tests->count; i++)
        if (filter_keeps(filter, scenario, &scenario->scenes[tests->items[i]]))
            tests->items[kept++] = tests->items[i];
    tests->count = kept;
}

void drafts_select(Planner *planner) {
    const Selection *selection = planner->selection;
    const Suite *suite = planner->plan->suite;
    Filter filter = filter_make(selection, suite, planner->diagnostics);
    bool *chosen = choose_scenarios(planner, selection->scenarios);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        list_typed_names(planner, stage,
                         stage == STAGE_MAIN ? selection->scenes : selection->stages[stage]);
    for (size_t i = 0; i < suite->count; i++) {
        Draft *draft = &planner->drafts[i];
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            if (stage != STAGE_MAIN &&
                !(selection->replaces_stage[stage] && suite->scenarios[i].requested))
                list_from_file(draft, stage, &draft->lists[stage]);
        choose_tests(draft, selection, &filter, chosen[i]);
    }
    free(chosen);
    filter_free(&filter);
}
