#include "scenario/load/load.h"

#include "scenario/load/calls.h"
#include "scenario/load/cycles.h"
#include "scenario/load/discover.h"
#include "scenario/load/document.h"
#include "scenario/load/loader.h"
#include "scenario/load/ownership.h"
#include "scenario/load/plugin_scenes.h"
#include "scenario/load/rules.h"
#include "scenario/load/scenario.h"
#include "scenario/model/identity.h"
#include "scenario/text/characters.h"

#include <sys/stat.h>

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static Loader loader_start(Suite *suite, const LoadOptions *options, Diagnostics *diagnostics) {
    *suite = (Suite){0};
    return (Loader){.arena = &suite->arena,
                    .diagnostics = diagnostics,
                    .options = options,
                    .added_nodes = ARENA_NEW(&suite->arena, size_t)};
}

/* Linking needs a sound model with no cycle, and can make new cycles, which a later check finds. */
static void resolve_calls(Loader *loader, size_t errors_before) {
    bool has_calls = false;
    for (size_t i = 0; i < loader->scenarios.count; i++) {
        has_calls |= loader->scenarios.items[i]->has_calls;
        if (loader->scenarios.items[i]->has_calls)
            calls_check(loader, loader->scenarios.items[i]);
    }
    if (has_calls)
        cycles_check(loader);
    for (size_t i = 0; i < loader->scenarios.count; i++)
        if (loader->scenarios.items[i]->has_calls &&
            loader->diagnostics->error_count == errors_before)
            calls_link(loader, loader->scenarios.items[i]);
}

static void list_sources(const Loader *loader, Suite *suite) {
    suite->sources = ARENA_ARRAY(loader->arena, const Source *, loader->files.count);
    for (size_t i = 0; i < loader->files.capacity; i++) {
        const MapEntry *entry = &loader->files.entries[i];
        if (entry->key)
            suite->sources[suite->source_count++] = ((const File *)entry->value)->source;
    }
}

/* Completes the requested scenarios and those that they name, and moves them to the suite. */
static void loader_finish(Loader *loader, Suite *suite, size_t errors_before) {
    scenarios_name_apart(loader);
    for (size_t i = 0; i < loader->scenarios.count && !loader->halted; i++)
        scenario_define(loader, loader->scenarios.items[i]);
    if (!loader->halted)
        resolve_calls(loader, errors_before);
    if (!loader->halted) {
        for (size_t i = 0; i < loader->scenarios.count; i++) {
            scenario_mark_shared(&loader->scenarios.items[i]->scenario);
            rules_check(loader, loader->scenarios.items[i]);
        }
        cycles_check(loader);
        ownership_check(loader);
    }
    lookalikes_explain_errors(loader->arena, loader->diagnostics);
    suite->count = loader->scenarios.count;
    suite->scenarios = ARENA_ARRAY(loader->arena, Scenario, suite->count);
    for (size_t i = 0; i < suite->count; i++)
        suite->scenarios[i] = loader->scenarios.items[i]->scenario;
    list_sources(loader, suite);
    plugin_scenes_name_in_messages(suite, loader->diagnostics);
    loader_free(loader);
}

bool suite_load(Suite *suite, const char *const *paths, size_t path_count,
                const LoadOptions *options, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Loader loader = loader_start(suite, options, diagnostics);
    if (path_count == 0) {
        bool has_own_folder = is_folder("scenarios");
        folder_request(&loader, has_own_folder ? "scenarios" : ".", has_own_folder);
    }
    for (size_t i = 0; i < path_count; i++) {
        if (is_folder(paths[i]))
            folder_request(&loader, paths[i], true);
        else
            file_declare(&loader, file_open(&loader, paths[i], paths[i]), true);
    }
    loader_finish(&loader, suite, errors_before);
    return diagnostics->error_count == errors_before;
}

bool suite_load_text(Suite *suite, const char *path, const char *text, size_t length,
                     const LoadOptions *options, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Loader loader = loader_start(suite, options, diagnostics);
    file_declare(&loader, file_from_text(&loader, path, text, length), true);
    loader_finish(&loader, suite, errors_before);
    return diagnostics->error_count == errors_before;
}
