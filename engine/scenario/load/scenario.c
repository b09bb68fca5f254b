/* A document as a scenario: its name, its `execution` and the other keys of its top level. */
#include "base/files.h"
#include "scenario/load/loader.h"

#include <string.h>

static const char *default_name(Arena *arena, const Library *library) {
    const char *stem = path_stem(arena, library->source->path);
    return library->document ? arena_format(arena, "%s#%u", stem, library->document + 1) : stem;
}

static Place name_place(const Draft *draft) {
    const Library *library = draft->scenario.library;
    const Value *name = draft->document->entries[TOP_NAME].value;
    return place_of(library->source,
                    name ? name : draft->document->file->roots->items[library->document]);
}

static const char *folder_of(const Draft *draft) {
    return draft->scenario.library->source->folder;
}

/* A key for a name together with a folder or the end of one. Names have no line break. */
#define HOME_KEY "%s\n%s"

Draft *draft_in_folder(const Loader *loader, const char *name, const char *folder) {
    Buffer key = {0};
    buffer_format(&key, HOME_KEY, name, folder);
    Draft *draft = map_get(&loader->drafts_by_home, key.data);
    buffer_free(&key);
    return draft;
}

static void register_name(Loader *loader, Draft *draft) {
    void **slot =
        map_slot(&loader->drafts_by_home,
                 arena_format(loader->arena, HOME_KEY, draft->given_name, folder_of(draft)));
    if (*slot) {
        Place first = name_place(*slot);
        diagnose(loader->diagnostics, SEVERITY_ERROR, name_place(draft),
                 "the scenario '%s' is defined twice; it is first defined at %s:%u:%u",
                 draft->given_name, first.source->path, first.line, first.column);
        return;
    }
    *slot = draft;
    slot = map_slot(&loader->drafts_by_name, draft->given_name);
    Draft *first = *slot;
    if (!first)
        *slot = draft;
    else if (!first->namesake)
        first->namesake = draft;
}

static Draft *declare_document(Loader *loader, Document *document, bool requested) {
    Reader reader = loader_reader(loader, document->library.source);
    const char *name = read_text(&reader, document->entries[TOP_NAME]);
    if (name)
        name_check(&reader, document->entries[TOP_NAME].value, "scenario");
    Draft *draft = ARENA_NEW(loader->arena, Draft);
    draft->index = (int32_t)loader->drafts.count;
    draft->document = document;
    draft->has_default_name = !name;
    draft->given_name = name ? name : default_name(loader->arena, &document->library);
    draft->scenario = (Scenario){
        .name = draft->given_name, .library = &document->library, .requested = requested};
    VEC_PUSH(loader->drafts, draft);
    register_name(loader, draft);
    document_link(loader, document);
    scenes_declare(loader, draft);
    return draft;
}

void file_declare(Loader *loader, File *file, bool requested) {
    Place whole = {file->source, 0, 0};
    if (file->problem)
        diagnose(loader->diagnostics, SEVERITY_ERROR, whole, "cannot read the file: %s",
                 file->problem);
    if (file->first_draft || !file_read_documents(loader, file))
        return;
    if (file->document_count == 0)
        diagnose(loader->diagnostics, SEVERITY_ERROR, whole,
                 "the file is empty; a scenario needs 'scenes' or 'include'");
    for (size_t i = 0; i < file->document_count && !loader->halted; i++) {
        Draft *draft = declare_document(loader, &file->documents[i], requested);
        if (i == 0)
            file->first_draft = draft;
    }
}

static bool has_namesake(const Loader *loader, const Draft *draft) {
    const Draft *first = map_get(&loader->drafts_by_name, draft->given_name);
    return first->namesake != NULL;
}

/* How many scenarios of the draft's name have a folder that ends so, as a map_number. */
static void **ending_count(Map *endings, Arena *scratch, const Draft *draft, const char *ending) {
    return map_slot(endings, arena_format(scratch, HOME_KEY, draft->given_name, ending));
}

/* The fewest last segments of the draft's folder that end no namesake's folder. */
static const char *telling_folder(Map *endings, Arena *scratch, const Draft *draft) {
    const char *folder = folder_of(draft);
    for (const char *at = folder + strlen(folder); at-- > folder;)
        if (*at == '/' && *ending_count(endings, scratch, draft, at) == map_number(1))
            return at + 1;
    return folder;
}

void drafts_name_apart(Loader *loader) {
    Map endings = {0};
    Arena scratch = {0};
    for (size_t i = 0; i < loader->drafts.count; i++) {
        const Draft *draft = loader->drafts.items[i];
        const char *at = has_namesake(loader, draft) ? folder_of(draft) : NULL;
        for (; at; at = strchr(at + 1, '/')) {
            void **count = ending_count(&endings, &scratch, draft, at);
            *count = map_number((size_t)(intptr_t)*count + 1);
        }
    }
    for (size_t i = 0; i < loader->drafts.count; i++) {
        Draft *draft = loader->drafts.items[i];
        if (!draft->has_default_name || !has_namesake(loader, draft))
            continue;
        draft->scenario.name =
            path_join(loader->arena, telling_folder(&endings, &scratch, draft), draft->given_name);
        void **slot = map_slot(&loader->drafts_by_name, draft->scenario.name);
        if (!*slot)
            *slot = draft;
    }
    map_free(&endings);
    arena_free(&scratch);
}

static Mode read_mode(const Reader *reader, Entry entry) {
    Mode mode = MODE_DEPENDENCY_BASED;
    const char *text = read_text(reader, entry);
    if (text && !mode_parse(text, &mode))
        report_wrong_type(reader, entry, "'dependency-based' or 'passthrough'");
    return mode;
}

static void read_execution(const Context *context, const Value *execution) {
    enum { MODE = STAGE_COUNT, PARALLEL, KEY_COUNT };
    const Reader *reader = &context->reader;
    Scenario *scenario = &context->draft->scenario;
    const char *names[KEY_COUNT] = {[MODE] = "mode", [PARALLEL] = "parallel"};
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        names[stage] = stage_name(stage);
    Entry entries[KEY_COUNT];
    keys_match(reader, &(KeyTable){"'execution'", names, KEY_COUNT, false}, execution, entries);
    scenario->mode = read_mode(reader, entries[MODE]);
    scenario->parallel = read_bool(reader, entries[PARALLEL]);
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

void draft_define(Loader *loader, Draft *draft) {
    Scenario *scenario = &draft->scenario;
    const Entry *entries = draft->document->entries;
    Context context = loader_context(loader, draft, scenario->library);
    scenario->description = read_text(&context.reader, entries[TOP_DESCRIPTION]);
    scenario->disabled = read_disabled(&context.reader, entries[TOP_DISABLED]);
    scenario->tags = read_names(&context.reader, entries[TOP_TAGS], ",");
    scenario->secrets = gather_secrets(loader->arena, scenario->library);
    scenario->depends_on =
        refs_read(&context, entries[TOP_DEPENDS_ON], NAMES_SCENARIOS_OR_THEIR_SCENES);
    scenario->order = order_read(&context, entries[TOP_ORDER], NAMES_SCENARIOS);
    read_execution(&context, entries[TOP_EXECUTION].value);
    draft_gather_acts(loader, draft);
    scenes_define(loader, draft);
}
