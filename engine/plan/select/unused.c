#include "plan/select/unused.h"

#include "base/text.h"
#include "plan/select/default_tests.h"

#include <string.h>

enum { USED = 1, NAMED = 2, IS_PARTNER = 4 };

typedef struct Search {
    const Draft *draft;
    uint8_t *marks;         /* by scene */
    uint8_t *fixture_marks; /* by fixture */
    IndexVec pending;
} Search;

static void add_group(Groups groups, int32_t key, IndexVec *scenes) {
    FOR_GROUP (at, groups, key) {
        VEC_PUSH(*scenes, groups.items[at]);
    }
}

/* Queues the scenes that running `scene` may bring. A fixture's are queued once for each `mark`. */
static void queue_brought(Search *search, const Scene *scene, uint8_t mark) {
    const Draft *draft = search->draft;
    const SceneExtras *extras = scene->extras;
    IndexVec *pending = &search->pending;
    scene_add_callees(scene, pending);
    refs_add_local(extras->closed_by, pending);
    if (draft->mode == MODE_PASSTHROUGH)
        return;
    refs_add_local(scene->depends_on, pending);
    scene_add_members(scene, pending);
    if (extras->reuse)
        refs_add_local(extras->reuse->check, pending);
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; extras->order && kind < ORDER_KIND_COUNT; kind++)
        refs_add_local(extras->order->named[kind], pending);
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        int32_t fixture = fixture_find(draft, scene->fixtures_required.items[i]);
        if (fixture == NO_FIXTURE || search->fixture_marks[fixture] & mark)
            continue;
        search->fixture_marks[fixture] |= mark;
        add_group(draft->fixtures.setups, fixture, pending);
        add_group(draft->fixtures.cleanups, fixture, pending);
    }
}

static void use_pending(Search *search) {
    while (search->pending.count) {
        int32_t index = VEC_POP(search->pending);
        const Scene *scene = &search->draft->scenario->scenes[index];
        if (search->marks[index] & USED)
            continue;
        search->marks[index] |= USED;
        queue_brought(search, scene, USED);
        refs_add_local(scene->extras->when, &search->pending);
        /* A clean-up that serves several fixtures vouches for the set-up of them all. */
        NameList cleaned = scene->extras->fixtures_cleanup;
        for (size_t i = 0; cleaned.count > 1 && i < cleaned.count; i++) {
            int32_t fixture = fixture_find(search->draft, cleaned.items[i]);
            if (fixture != NO_FIXTURE)
                add_group(search->draft->fixtures.setups, fixture, &search->pending);
        }
    }
}

/* `tests` holds what other scenarios depend on. A helper or a disabled scene may become a test. */
static void use_listed(Search *search, IndexVec *tests) {
    const Draft *draft = search->draft;
    const Scenario *scenario = draft->scenario;
    if (!scenario->has_main)
        default_tests_add(scenario, draft->lists, tests);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        IndexVec *list = stage == STAGE_MAIN ? tests : &search->pending;
        refs_add_local(scenario->stages[stage], list);
        for (size_t i = 0; i < draft->lists[stage].count; i++)
            VEC_PUSH(*list, draft->lists[stage].items[i]);
    }
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (scenario->scenes[i].extras->helper || scenario->scenes[i].extras->disabled)
            VEC_PUSH(*tests, (int32_t)i);
    for (size_t i = 0; i < tests->count; i++) {
        VEC_PUSH(search->pending, tests->items[i]);
        add_group(draft->whens, tests->items[i], &search->pending);
    }
    use_pending(search);
}

static bool is_unused(const Search *search, size_t index) {
    const Scenario *scenario = search->draft->scenario;
    return !(search->marks[index] & USED) && scenario->scenes[index].library == scenario->library;
}

/* Marks what the unused scenes would bring, as those are not the cause. */
static void mark_named(Search *search) {
    const Scenario *scenario = search->draft->scenario;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        if (!is_unused(search, i))
            continue;
        queue_brought(search, scene, NAMED);
        while (search->pending.count)
            search->marks[VEC_POP(search->pending)] |= NAMED;
        if (scene_closer(scene) != NO_SCENE)
            search->marks[scene_closer(scene)] |= IS_PARTNER;
        if (scene_check(scene) != NO_SCENE)
            search->marks[scene_check(scene)] |= IS_PARTNER;
        if (scene->extras->fixtures_cleanup.count || scene->extras->when.count)
            search->marks[i] |= IS_PARTNER;
    }
}

static const char *explain(const Draft *draft, const Scene *scene) {
    const SceneExtras *extras = scene->extras;
    if (draft->mode == MODE_PASSTHROUGH)
        return "passthrough runs only what is listed";
    if (extras->when.count)
        return "its `when` names no test";
    if (extras->fixtures_setup.count || extras->fixtures_cleanup.count)
        return "no scene that runs requires its fixture";
    if (draft->scenario->has_main)
        return "it is no test, and nothing uses it";
    const char *key = extras->closed_by.count ? "closed_by"
                      : extras->chain_count   ? "prepared_by"
                      : extras->reuse         ? "reuse"
                      : extras->run_scoped    ? "scope"
                                              : NULL;
    return key ? arena_format(draft->arena, "`%s` makes it set-up, and nothing uses it", key)
               : "it is no test, and nothing uses it";
}

static void warn(Search *search, int32_t index) {
    const Draft *draft = search->draft;
    const Scene *scene = &draft->scenario->scenes[index];
    const char *name = scene->extras->matrix_name ? scene->extras->matrix_name : scene->name;
    const char *remedy =
        !scene->extras->closed_by.count ? "list it under `main`"
        : draft->scenario->has_main
            ? "list it under `main`, and clean up with `defer` in place of `closed_by`"
            : "clean up with `defer` instead";
    diagnose(draft->diagnostics, SEVERITY_WARNING, scene->place,
             "'%s' never runs: %s; to make it a test, %s; to keep it for --scene or other files, "
             "add `helper: true`",
             name, explain(draft, scene), remedy);
}

/* Warns of the unused scenes with none of the marks in `spared`, and then counts them as used. The
 * rows of a matrix are one scene here, which is unused if all of them are. */
static void warn_of_causes(Search *search, uint8_t spared) {
    const Scenario *scenario = search->draft->scenario;
    for (size_t first = 0, end = 0; first < scenario->scene_count; first = end) {
        const char *matrix = scenario->scenes[first].extras->matrix_name;
        bool is_cause = true;
        do {
            is_cause &= is_unused(search, end) && !(search->marks[end] & spared);
        } while (++end < scenario->scene_count && matrix &&
                 text_equal(scenario->scenes[end].extras->matrix_name, matrix));
        if (!is_cause)
            continue;
        warn(search, (int32_t)first);
        for (size_t row = first; row < end; row++) {
            VEC_PUSH(search->pending, (int32_t)row);
            add_group(search->draft->whens, (int32_t)row, &search->pending);
        }
        use_pending(search);
    }
}

/* A lone file without tests or hooks may be written to be included, and is reported as having no
 * tests anyway. */
static bool is_library(const Draft *draft) {
    IndexVec tests = {0};
    if (draft->planner->plan->suite->count > 1)
        return false;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        if (draft->scenario->stages[stage].count)
            return false;
    default_tests_add(draft->scenario, draft->lists, &tests);
    bool has_tests = tests.count;
    VEC_FREE(tests);
    return !has_tests;
}

static void warn_in_scenario(const Draft *draft, IndexVec *lent) {
    Search search = {.draft = draft,
                     .marks = xcalloc(draft->scenario->scene_count, 1),
                     .fixture_marks = xcalloc(draft->fixtures.names.count, 1)};
    use_listed(&search, lent);
    if (memchr(search.marks, 0, draft->scenario->scene_count)) {
        mark_named(&search);
        /* Scenes may name each other, as a closer does that depends on its opener. */
        warn_of_causes(&search, NAMED | IS_PARTNER);
        warn_of_causes(&search, IS_PARTNER);
        warn_of_causes(&search, 0);
    }
    free(search.marks);
    free(search.fixture_marks);
    VEC_FREE(search.pending);
}

static void note_lent(RefList needs, IndexVec *lent) {
    for (size_t i = 0; i < needs.count; i++)
        if (needs.items[i].scenario != NO_SCENE && needs.items[i].scene != NO_SCENE)
            VEC_PUSH(lent[needs.items[i].scenario], needs.items[i].scene);
}

void drafts_warn_of_unused(const Planner *planner) {
    const Suite *suite = planner->plan->suite;
    IndexVec *lent = xcalloc(suite->count, sizeof *lent); /* by scenario: what others depend on */
    Map included = {0};
    for (size_t i = 0; i < suite->count; i++) {
        const Scenario *scenario = &suite->scenarios[i];
        note_lent(scenario->depends_on, lent);
        for (size_t scene = 0; scene < scenario->scene_count; scene++)
            note_lent(scenario->scenes[scene].depends_on, lent);
        for (size_t layer = 0; layer + 1 < scenario->library->layer_count; layer++)
            *map_slot(&included, scenario->library->layers[layer]->key) = &included;
    }
    for (size_t i = 0; i < suite->count; i++) {
        const Draft *draft = &planner->drafts[i];
        const Scenario *scenario = draft->scenario;
        /* What --mode leaves unused is no fault of the file's. */
        if (scenario->requested && !scenario->disabled && draft->mode == scenario->mode &&
            !map_get(&included, scenario->library->key) && !is_library(draft))
            warn_in_scenario(draft, &lent[i]);
        VEC_FREE(lent[i]);
    }
    map_free(&included);
    free(lent);
}
