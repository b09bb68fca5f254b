/* Works out each scenario's five lists from its file and the command line. */
#include "base/text.h"
#include "plan/default_tests.h"
#include "plan/draft.h"
#include "plan/filter.h"

#include <string.h>

typedef struct Selector {
    Draft *drafts;
    const Suite *suite;
    Diagnostics *diagnostics;
} Selector;

static const char *const list_options[STAGE_COUNT] = {"--before-all", "--before-each", "--scene",
                                                      "--after-each", "--after-all"};

/* Takes `scene` or `scenario/scene`. */
static size_t find_typed(const Scenario *scenario, const char *name, int32_t *first) {
    size_t count = scenario_find(scenario, name, first);
    size_t prefix = strlen(scenario->name);
    if (!count && text_starts_with(name, scenario->name) && name[prefix] == '/')
        count = scenario_find(scenario, name + prefix + 1, first);
    return count;
}

/* Lists the name in every requested scenario that has it. */
static bool list_everywhere(const Selector *selector, Stage stage, const char *name) {
    bool found = false;
    for (size_t i = 0; i < selector->suite->count; i++) {
        const Scenario *scenario = &selector->suite->scenarios[i];
        int32_t first = 0;
        size_t count = scenario->requested ? find_typed(scenario, name, &first) : 0;
        for (size_t row = 0; row < count; row++)
            VEC_PUSH(selector->drafts[i].lists[stage], first + (int32_t)row);
        found |= count > 0;
    }
    return found;
}

static void report_unknown(const Selector *selector, Stage stage, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < selector->suite->count; i++)
        for (size_t scene = 0; scene < selector->suite->scenarios[i].scene_count; scene++)
            suggestion_consider(&suggestion, selector->suite->scenarios[i].scenes[scene].name);
    diagnose(selector->diagnostics, SEVERITY_ERROR, (Place){0}, "%s: there is no scene '%s'%s%s%s",
             list_options[stage], name, suggestion.best ? "; did you mean '" : "",
             suggestion.best ? suggestion.best : "", suggestion.best ? "'?" : "");
}

static void list_typed_names(const Selector *selector, Stage stage, TextList typed) {
    Buffer name = {0};
    for (size_t i = 0; i < typed.count; i++) {
        if (list_everywhere(selector, stage, typed.items[i]))
            continue;
        for (const char *rest = typed.items[i]; names_next(&rest, &name);)
            if (!list_everywhere(selector, stage, name.data))
                report_unknown(selector, stage, name.data);
    }
    buffer_free(&name);
}

static void list_from_file(Draft *draft, Stage stage) {
    const RefList *refs = &draft->scenario->stages[stage];
    bool *seen = xcalloc(refs->count > 1 ? draft->scenario->scene_count : 0, sizeof(bool));
    for (size_t i = 0; i < refs->count; i++) {
        const Ref *ref = &refs->items[i];
        VEC_PUSH(draft->lists[stage], ref->scene);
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

static void choose_tests(Draft *draft, const Selection *selection, const Filter *filter) {
    const Scenario *scenario = draft->scenario;
    IndexVec *tests = &draft->lists[STAGE_MAIN];
    if (selection->scenes.count) {
        draft->why_test = WHY_SELECTED;
    } else if (scenario->has_main) {
        draft->why_test = WHY_LISTED;
        list_from_file(draft, STAGE_MAIN);
    } else {
        draft->why_test = WHY_DEFAULT_TEST;
        default_tests_add(scenario, draft->lists, tests);
    }
    size_t kept = 0;
    for (size_t i = 0; scenario->requested && i < tests->count; i++)
        if (filter_keeps(filter, scenario, &scenario->scenes[tests->items[i]]))
            tests->items[kept++] = tests->items[i];
    tests->count = kept;
}

bool drafts_select(Draft *drafts, const Suite *suite, const Selection *selection,
                   Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Selector selector = {drafts, suite, diagnostics};
    Filter filter = filter_make(selection, diagnostics);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        list_typed_names(&selector, stage,
                         stage == STAGE_MAIN ? selection->scenes : selection->stages[stage]);
    for (size_t i = 0; i < suite->count; i++) {
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            if (stage != STAGE_MAIN &&
                !(selection->replaces_stage[stage] && suite->scenarios[i].requested))
                list_from_file(&drafts[i], stage);
        choose_tests(&drafts[i], selection, &filter);
    }
    filter_free(&filter);
    return diagnostics->error_count == errors_before;
}
