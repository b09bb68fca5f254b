#include "scenario/load/scenario.h"

#include "base/files.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/declare.h"
#include "scenario/load/defaults.h"
#include "scenario/load/document.h"
#include "scenario/load/plugins.h"
#include "scenario/load/resolve.h"
#include "scenario/load/scene.h"

#include <string.h>

static const char *default_name(Arena *arena, const Library *library) {
    const char *stem = path_stem(arena, library->source->path);
    return library->document ? arena_format(arena, "%s#%u", stem, library->document + 1) : stem;
}

static Place name_place(const LoadingScenario *loading) {
    const Library *library = loading->scenario.library;
    const Value *name = loading->document->entries[TOP_NAME].value;
    return place_of(library->source,
                    name ? name : loading->document->file->roots->items[library->document]);
}

static const char *folder_of(const LoadingScenario *loading) {
    return loading->scenario.library->source->folder;
}

/* A key for a name together with a folder or the end of one. Names have no line break. */
#define HOME_KEY "%s\n%s"

LoadingScenario *scenario_in_folder(const Loader *loader, const char *name, const char *folder) {
    Buffer key = {0};
    buffer_format(&key, HOME_KEY, name, folder);
    LoadingScenario *loading = map_get(&loader->scenarios_by_home, key.data);
    buffer_free(&key);
    return loading;
}

static void register_name(Loader *loader, LoadingScenario *loading) {
    void **slot =
        map_slot(&loader->scenarios_by_home,
                 arena_format(loader->arena, HOME_KEY, loading->given_name, folder_of(loading)));
    if (*slot) {
        Place first = name_place(*slot);
        diagnose(loader->diagnostics, SEVERITY_ERROR, name_place(loading),
                 "the scenario '%s' is defined twice; it is first defined at %s:%u:%u",
                 loading->given_name, first.source->path, first.line, first.column);
        return;
    }
    *slot = loading;
    slot = map_slot(&loader->scenarios_by_name, loading->given_name);
    LoadingScenario *first = *slot;
    if (!first)
        *slot = loading;
    else if (!first->namesake)
        first->namesake = loading;
}

static LoadingScenario *declare_document(Loader *loader, Document *document, bool requested) {
    Reader reader = loader_reader(loader, document->library.source);
    const char *name = read_text(&reader, document->entries[TOP_NAME]);
    if (name)
        name_check(&reader, document->entries[TOP_NAME].value, "scenario");
    LoadingScenario *loading = ARENA_NEW(loader->arena, LoadingScenario);
    loading->index = (int32_t)loader->scenarios.count;
    loading->document = document;
    loading->has_default_name = !name;
    loading->given_name = name ? name : default_name(loader->arena, &document->library);
    loading->scenario = (Scenario){
        .name = loading->given_name, .library = &document->library, .requested = requested};
    VEC_PUSH(loader->scenarios, loading);
    register_name(loader, loading);
    document_link(loader, document);
    scenario_gather_acts(loader, loading);
    scenes_declare(loader, loading);
    return loading;
}

void file_declare(Loader *loader, File *file, bool requested) {
    Place whole = {file->source, 0, 0};
    if (file->problem)
        diagnose(loader->diagnostics, SEVERITY_ERROR, whole, "cannot read the file: %s",
                 file->problem);
    if (file->first_scenario || !file_read_documents(loader, file))
        return;
    if (file->document_count == 0)
        diagnose(loader->diagnostics, SEVERITY_ERROR, whole,
                 "the file is empty; a scenario needs 'scenes' or 'include'");
    for (size_t i = 0; i < file->document_count && !loader->halted; i++) {
        LoadingScenario *loading = declare_document(loader, &file->documents[i], requested);
        if (i == 0)
            file->first_scenario = loading;
    }
}

static bool has_namesake(const Loader *loader, const LoadingScenario *loading) {
    const LoadingScenario *first = map_get(&loader->scenarios_by_name, loading->given_name);
    return first->namesake != NULL;
}

/* How many scenarios of this one's name have a folder that ends so, as a map_number. */
static void **ending_count(Map *endings, Arena *scratch, const LoadingScenario *loading,
                           const char *ending) {
    return map_slot(endings, arena_format(scratch, HOME_KEY, loading->given_name, ending));
}

/* The fewest last segments of the scenario's folder that end no namesake's folder. */
static const char *telling_folder(Map *endings, Arena *scratch, const LoadingScenario *loading) {
    const char *folder = folder_of(loading);
    for (const char *at = folder + strlen(folder); at-- > folder;)
        if (*at == '/' && *ending_count(endings, scratch, loading, at) == map_number(1))
            return at + 1;
    return folder;
}

void scenarios_name_apart(Loader *loader) {
    Map endings = {0};
    Arena scratch = {0};
    for (size_t i = 0; i < loader->scenarios.count; i++) {
        const LoadingScenario *loading = loader->scenarios.items[i];
        const char *at = has_namesake(loader, loading) ? folder_of(loading) : NULL;
        for (; at; at = strchr(at + 1, '/')) {
            void **count = ending_count(&endings, &scratch, loading, at);
            *count = map_number((size_t)(intptr_t)*count + 1);
        }
    }
    for (size_t i = 0; i < loader->scenarios.count; i++) {
        LoadingScenario *loading = loader->scenarios.items[i];
        if (!loading->has_default_name || !has_namesake(loader, loading))
            continue;
        loading->scenario.name = path_join(
            loader->arena, telling_folder(&endings, &scratch, loading), loading->given_name);
        void **slot = map_slot(&loader->scenarios_by_name, loading->scenario.name);
        if (!*slot)
            *slot = loading;
    }
    map_free(&endings);
    arena_free(&scratch);
}

#define EXECUTION_KEYS(KEY)                                                                        \
    KEY(EXECUTION_MODE, "mode", "dependency-based|passthrough",                                    \
        "passthrough runs the five lists as written, and nothing else")                            \
    KEY(EXECUTION_PARALLEL, "parallel", "boolean",                                                 \
        "Lets -j run this scenario's scenes side by side")
enum { LAST_STAGE = STAGE_COUNT - 1, EXECUTION_KEYS(KEY_AS_INDEX) EXECUTION_KEY_COUNT };
#define ALL_EXECUTION_KEYS(KEY) STAGE_KEYS(KEY) EXECUTION_KEYS(KEY)
const KeyTable execution_keys = KEY_TABLE("'execution'", ALL_EXECUTION_KEYS);

static Mode read_mode(const Reader *reader, Entry entry) {
    Mode mode = MODE_DEPENDENCY_BASED;
    const char *text = read_text(reader, entry);
    if (text && !mode_parse(text, &mode))
        report_wrong_type(reader, entry, "'dependency-based' or 'passthrough'");
    return mode;
}

static void read_execution(const Context *context, const Value *execution) {
    const Reader *reader = &context->reader;
    Scenario *scenario = &context->loading->scenario;
    Entry entries[EXECUTION_KEY_COUNT];
    keys_match(reader, &execution_keys, execution, entries);
    scenario->mode = read_mode(reader, entries[EXECUTION_MODE]);
    scenario->parallel = read_bool(reader, entries[EXECUTION_PARALLEL]);
    scenario->has_main = entries[STAGE_MAIN].key != NULL;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        scenario->stages[stage] = refs_read(context, entries[stage], NAMES_LOCAL_SCENES);
}

static NameList gather_secrets(Arena *arena, const Library *library) {
    ValueVec names = {0};
    for (size_t i = 0; i < library->layer_count; i++) {
        NameList secrets = document_of(library->layers[i])->secrets;
        for (size_t j = 0; j < secrets.count; j++)
            VEC_PUSH(names, secrets.items[j]);
    }
    const Value *list = value_finish(arena, VALUE_LIST, &names);
    return (NameList){list->items, list->length};
}

void scenario_define(Loader *loader, LoadingScenario *loading) {
    Scenario *scenario = &loading->scenario;
    const Entry *entries = loading->document->entries;
    Context context = loader_context(loader, loading, scenario->library);
    scenario->description = read_text(&context.reader, entries[TOP_DESCRIPTION]);
    scenario->disabled = read_disabled(&context.reader, entries[TOP_DISABLED]);
    scenario->tags = read_literal_names(&context.reader, entries[TOP_TAGS], ",");
    scenario->secrets = gather_secrets(loader->arena, scenario->library);
    scenario->depends_on =
        refs_read(&context, entries[TOP_DEPENDS_ON], NAMES_SCENARIOS_OR_THEIR_SCENES);
    scenario->order = order_read(&context, entries[TOP_ORDER], NAMES_SCENARIOS);
    read_execution(&context, entries[TOP_EXECUTION].value);
    /* An empty `scenes` says that the file has no tests, so it does not take its plugins'. */
    scenario->has_main |= entries[TOP_SCENES].key && entries[TOP_PLUGINS].key &&
                          !entries[TOP_INCLUDE].key &&
                          !(loading->document->scenes && loading->document->scenes->length);
    defaults_read(loader, loading);
    scenes_define(loader, loading);
    for (size_t i = 0; i < scenario->scene_count; i++)
        defaults_note_in_definition(loader->arena, &scenario->scenes[i]);
}
