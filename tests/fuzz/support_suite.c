#include "base/text.h"
#include "plan/outline.h"
#include "plugin/catalog.h"
#include "scenario/load/load.h"
#include "scenario/model/portable.h"
#include "step/variables/variables.h"
#include "suites.h"

#include <errno.h>
#include <glob.h>

/* A few lines can hold a matrix that is valid, and too slow to plan thousands of times. */
enum { MOST_SCENES_PLANNED = 300 };

#define FOLDER "/insdog-fuzz"

static Input library;

/* The linker sends the loader's reads here, so that no input can name a real file. */
bool __wrap_file_read(const char *path, size_t limit, Buffer *out);
int __wrap_glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found);

bool __wrap_file_read(const char *path, size_t limit, Buffer *out) {
    bool exists = text_equal(path, FOLDER "/lib.yaml") && library.length <= limit;
    if (exists)
        buffer_add(out, library.data, library.length);
    errno = ENOENT;
    return exists;
}

int __wrap_glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found) {
    (void)pattern, (void)flags, (void)on_error, (void)found;
    return GLOB_NOMATCH;
}

static const Plugin *find_no_plugin(PluginFinder *finder, const char *name, const char *folder,
                                    Buffer *error) {
    (void)finder, (void)name, (void)folder;
    buffer_add_text(error, "only the built-in acts are fuzzed");
    return NULL;
}

static PluginFinder *built_in_acts(void) {
    static Arena arena;
    static Plugin built_in = {.name = "built-in"};
    static PluginFinder finder = {&built_in, find_no_plugin};
    if (!built_in.act_count)
        INVARIANT(plugin_describe(&arena, &built_in, NULL));
    return &finder;
}

static void check_portable(Arena *arena, const Scenario *scenario, const Scene *scene) {
    const Value *stored = value_after_storing(arena, portable_pack(arena, scenario, scene, NULL));
    const Scenario *unpacked = portable_unpack(arena, stored);
    INVARIANT(unpacked && text_equal(unpacked->scenes->name, scene->name));
    INVARIANT(unpacked->scenes->step_count == scene->step_count);
    for (size_t i = 0; i < scene->step_count; i++) {
        const Step *before = &scene->steps[i];
        const Step *after = &unpacked->scenes->steps[i];
        INVARIANT(before->kind == after->kind && before->timeout == after->timeout);
        INVARIANT(values_are_same(before->argument, after->argument));
        INVARIANT(values_are_same(before->expect, after->expect));
        INVARIANT(values_are_same(before->capture, after->capture));
    }
}

static void check_outlines(const Plan *plan) {
    Outline *outlines = outlines_make(plan);
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
            for (size_t at = 0; at < outlines[i].stages[stage].count; at++) {
                const OutlineEntry *entry = &outlines[i].stages[stage].items[at];
                INVARIANT(entry->scene && entry->reason && *entry->reason);
            }
        }
    }
    outlines_free(outlines, plan->scenarios.count);
}

static void exercise_planner(Suite *suite, Input choices, Diagnostics *diagnostics) {
    Selection selection = selection_choose(&suite->arena, suite, &choices);
    Plan plan;
    if (plan_make(&plan, suite, &selection, diagnostics)) {
        graph_check(&plan, diagnostics);
        check_outlines(&plan);
        selection_check(&plan, &selection, &choices);
        drain_check(&plan, &choices);
    }
    plan_free(&plan);
}

static void exercise_model(Suite *suite, Input choices, Diagnostics *diagnostics) {
    size_t scene_count = 0;
    for (size_t i = 0; i < suite->count; i++) {
        const Scenario *scenario = &suite->scenarios[i];
        const Scope *variables = NULL;
        variables_resolve(&suite->arena, scenario->library, NULL, &variables, diagnostics);
        if (scenario->scene_count)
            check_portable(&suite->arena, scenario, &scenario->scenes[scenario->scene_count - 1]);
        scene_count += scenario->scene_count;
    }
    if (scene_count <= MOST_SCENES_PLANNED)
        exercise_planner(suite, choices, diagnostics);
}

bool suite_exercise(Input input) {
    Input text = input_part(&input);
    library = input_part(&input);
    LoadOptions options = {FOLDER, built_in_acts()};
    Suite suite;
    Diagnostics diagnostics = {0};
    bool is_loaded = suite_load_text(&suite, FOLDER "/main.yaml", text.data, text.length, &options,
                                     &diagnostics);
    if (is_loaded)
        exercise_model(&suite, input, &diagnostics);
    Buffer messages = {0};
    diagnostics_write(&diagnostics, &messages, false);
    INVARIANT(is_loaded || messages.length);
    buffer_free(&messages);
    diagnostics_free(&diagnostics);
    suite_free(&suite);
    return is_loaded;
}
