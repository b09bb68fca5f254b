#include "scenario/load/load.h"

#include "base/regex.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/calls.h"
#include "scenario/load/document.h"
#include "scenario/load/loader.h"
#include "scenario/load/ownership.h"
#include "scenario/load/plugin_scenes.h"
#include "scenario/load/rules.h"
#include "scenario/load/scenario.h"
#include "scenario/model/identity.h"
#include "scenario/text/characters.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef struct Search {
    Loader *loader;
    bool recursive;
    VEC(File *) files;
} Search;

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

/* By bytes, so that the order does not depend on the locale. */
static int compare_names(const struct dirent **left, const struct dirent **right) {
    return strcmp((*left)->d_name, (*right)->d_name);
}

static const char *path_below(Arena *arena, const char *folder, const char *name) {
    if (text_equal(folder, "."))
        return arena_strdup(arena, name);
    return arena_format(arena, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/", name);
}

static bool is_yaml_file(const char *path) {
    struct stat status;
    return (text_ends_with(path, ".yaml") || text_ends_with(path, ".yml")) &&
           stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Links to folders are not followed, so that the walk cannot loop. */
static void search_folder(Search *search, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, compare_names);
    if (count < 0)
        diagnose(search->loader->diagnostics, SEVERITY_ERROR, (Place){0},
                 "cannot read the folder '%s': %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        const char *path = path_below(search->loader->arena, folder, entries[i]->d_name);
        struct stat status;
        if (is_yaml_file(path))
            VEC_PUSH(search->files, file_open(search->loader, path, path));
        else if (search->recursive && lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            search_folder(search, path);
        free(entries[i]);
    }
    free((void *)entries);
}

/* Characters beyond ASCII may stand around the key, as curly quotes and invisible spaces do. */
static bool has_scenario_line(const Source *source, bool may_be_indented) {
#define SCENARIO_KEY "[\"'[:^ascii:]]*(scenes|include)[\"'[:^ascii:]]* *:"
    Buffer error = {0};
    Regex *key = regex_compile(may_be_indented ? "(?i)^[{ ]*" SCENARIO_KEY : "(?i)^" SCENARIO_KEY,
                               true, &error);
    bool found = !key || regex_find(key, source->text, source->length, NULL) != REGEX_NO_MATCH;
    if (key)
        regex_free(key);
    buffer_free(&error);
    return found;
}

/* Other tools' files have `plugins` too, so that key alone does not tell. A file of ours has no
 * foreign key, and names a library or a plugin that can be loaded. */
static bool names_our_plugin(const Loader *loader, const File *file, const Value *root) {
    Diagnostics faults = {0};
    Reader reader = loader_reader(loader, file->source);
    reader.diagnostics = &faults;
    Entry entries[TOP_KEY_COUNT];
    keys_match(&reader, &top_keys, root, entries);
    NameList names = read_names(&reader, entries[TOP_PLUGINS], ",");
    PluginFinder *finder = loader->plugins;
    Buffer error = {0};
    bool found = false;
    for (size_t i = 0; finder && !faults.error_count && !found && i < names.count; i++)
        found = text_ends_with(names.items[i]->text, ".so") ||
                finder->find(finder, names.items[i]->text, file->source->folder, &error);
    buffer_free(&error);
    diagnostics_free(&faults);
    return found;
}

/* Reports nothing. */
static bool is_scenario_file(Loader *loader, File *file) {
    if (file->problem)
        return true;
    file_parse(loader, file);
    const Value *roots = file->roots;
    if (!roots)
        return has_scenario_line(file->source, true);
    for (size_t i = 0; i < roots->length; i++)
        if (value_get_option(roots->items[i], "scenes") ||
            value_get_option(roots->items[i], "include") ||
            (value_get_option(roots->items[i], "plugins") &&
             names_our_plugin(loader, file, roots->items[i])))
            return true;
    return file->held_count > 0 && has_scenario_line(file->source, false);
}

static bool has_plugins_key(const File *file) {
    return file->roots && file->roots->length && value_get_option(file->roots->items[0], "plugins");
}

static bool file_includes(const File *file, const File *other) {
    for (size_t i = 0; i < file->document_count; i++) {
        const Library *library = &file->documents[i].library;
        for (size_t j = 0; j < library->layer_count; j++)
            if (library->layers[j]->source == other->source)
                return true;
    }
    return false;
}

/* Of files that include each other, the first stays a scenario. */
static void note_included(Loader *loader, File *file, Map *included) {
    const char *path = file->source->real_path;
    if (!file_read_documents(loader, file))
        return;
    for (size_t i = 0; i < file->document_count; i++) {
        document_link(loader, &file->documents[i]);
        const Library *library = &file->documents[i].library;
        for (size_t j = 0; j + 1 < library->layer_count; j++) {
            File *other = document_of(library->layers[j])->file;
            if (!map_get(included, path) || !file_includes(other, file))
                *map_slot(included, other->source->real_path) = other;
        }
    }
}

/* Requests the scenario files in a folder, and with `recursive` below it. */
static void folder_request(Loader *loader, const char *folder, bool recursive) {
    Search search = {.loader = loader, .recursive = recursive};
    Map included = {0};
    size_t wanted_count = 0;
    search_folder(&search, folder);
    bool *is_scenario = ARENA_ARRAY(loader->arena, bool, search.files.count);
    for (size_t i = 0; i < search.files.count; i++) {
        is_scenario[i] = is_scenario_file(loader, search.files.items[i]);
        if (is_scenario[i])
            note_included(loader, search.files.items[i], &included);
    }
    for (size_t i = 0; i < search.files.count; i++) {
        File *file = search.files.items[i];
        if (map_get(&included, file->source->real_path))
            continue;
        wanted_count += is_scenario[i];
        if (is_scenario[i])
            file_declare(loader, file, true);
    }
    for (size_t i = 0; i < search.files.count; i++) {
        const File *file = search.files.items[i];
        if (!is_scenario[i] && !file->is_matrix && !map_get(&included, file->source->real_path))
            diagnose(loader->diagnostics, SEVERITY_NOTE, (Place){file->source, 0, 0},
                     "skipped, as it has neither 'scenes' nor 'include'%s",
                     has_plugins_key(file) ? ", and its 'plugins' are not known as insdog's" : "");
    }
    if (wanted_count == 0)
        diagnose(loader->diagnostics, SEVERITY_ERROR, (Place){0},
                 "no scenario file (*.yaml or *.yml with 'scenes' or 'include') found in '%s'",
                 folder);
    map_free(&included);
    VEC_FREE(search.files);
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static Loader loader_start(Suite *suite, const LoadOptions *options, Diagnostics *diagnostics) {
    *suite = (Suite){0};
    return (Loader){.arena = &suite->arena,
                    .diagnostics = diagnostics,
                    .std_folder = options ? options->std_folder : NULL,
                    .plugins = options ? options->plugins : NULL,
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
