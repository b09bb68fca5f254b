#include "scenario/load.h"

#include "base/json.h"
#include "scenario/loader.h"
#include "scenario/parse.h"
#include "scenario/source.h"

#include <sys/stat.h>

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static Loader loader_start(Suite *suite, const LoadOptions *options, Diagnostics *diagnostics) {
    *suite = (Suite){0};
    return (Loader){.arena = &suite->arena, .diagnostics = diagnostics, .options = options};
}

/* Completes the requested scenarios and those that they name, and moves them to the suite. */
static void loader_finish(Loader *loader, Suite *suite) {
    drafts_name_apart(loader);
    for (size_t i = 0; i < loader->drafts.count && !loader->halted; i++)
        draft_define(loader, loader->drafts.items[i]);
    if (!loader->halted) {
        for (size_t i = 0; i < loader->drafts.count; i++)
            rules_check(loader, loader->drafts.items[i]);
        cycles_check(loader);
    }
    suite->count = loader->drafts.count;
    suite->scenarios = ARENA_ARRAY(loader->arena, Scenario, suite->count);
    for (size_t i = 0; i < suite->count; i++)
        suite->scenarios[i] = loader->drafts.items[i]->scenario;
    VEC_FREE(loader->drafts);
    map_free(&loader->drafts_by_name);
    map_free(&loader->files);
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
    loader_finish(&loader, suite);
    return diagnostics->error_count == errors_before;
}

bool suite_load_text(Suite *suite, const char *path, const char *text, size_t length,
                     const LoadOptions *options, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Loader loader = loader_start(suite, options, diagnostics);
    file_declare(&loader, file_from_text(&loader, path, text, length), true);
    loader_finish(&loader, suite);
    return diagnostics->error_count == errors_before;
}

/* JSON is tried first, since libyaml refuses some of it, such as surrogate pairs. */
static const Value *parse_vars(const Reader *reader) {
    Buffer not_json = {0};
    const Value *json =
        json_parse(reader->arena, reader->source->text, reader->source->length, &not_json);
    buffer_free(&not_json);
    if (json)
        return json;
    const Value *documents = parse_documents(reader);
    if (!documents)
        return NULL;
    if (documents->length > 1)
        READER_ERROR(reader, documents->items[1], "a file of variables must be one document");
    return documents->length ? documents->items[0]
                             : value_collection(reader->arena, VALUE_MAP, NULL, 0);
}

const Value *vars_file_load(Arena *arena, const char *path, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Source *source = source_new(arena, path, source_identity(arena, path));
    const char *problem = source_read(source, arena, path);
    if (problem) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){source, 0, 0}, "cannot read the file: %s",
                 problem);
        return NULL;
    }
    Reader reader = {arena, diagnostics, source};
    const Value *vars = parse_vars(&reader);
    if (vars && vars->kind != VALUE_MAP)
        READER_ERROR(&reader, vars, "a file of variables must be a mapping, not %s",
                     value_describe(vars));
    else
        read_variables(&reader, (Entry){.value = vars});
    return diagnostics->error_count == errors_before ? vars : NULL;
}
