#include "scenario/load/document.h"

#include "base/files.h"
#include "base/users.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/plugins.h"
#include "scenario/text/parse.h"
#include "scenario/text/source.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

const KeyTable top_keys = {
    .owner = "a scenario", KEY_TABLE_MEMBERS(TOP_KEYS), .allows_extensions = true};

typedef VEC(Document *) DocumentVec;

static File *file_add(Loader *loader, const char *shown_path, const char *real_path) {
    File *file = ARENA_NEW(loader->arena, File);
    file->source = source_new(loader->arena, shown_path, real_path);
    *map_slot(&loader->files, real_path) = file;
    return file;
}

File *file_open(Loader *loader, const char *shown_path, const char *path) {
    const char *real_path = source_identity(loader->arena, path);
    File *file = map_get(&loader->files, real_path);
    if (!file) {
        file = file_add(loader, shown_path, real_path);
        file->problem = source_read(file->source, loader->arena, path);
    }
    return file;
}

File *file_open_beside(Loader *loader, const Source *from, const char *path) {
    Arena *arena = loader->arena;
    const char *actual = path_join(arena, from->folder, path);
    const char *shown_folder = path_folder(arena, from->path);
    if (!text_equal(source_identity(arena, shown_folder), from->folder))
        return file_open(loader, actual, actual);
    return file_open(loader,
                     text_equal(shown_folder, ".") ? path : path_join(arena, shown_folder, path),
                     actual);
}

File *file_from_text(Loader *loader, const char *path, const char *text, size_t length) {
    File *file = file_add(loader, path, source_identity(loader->arena, path));
    file->problem = source_decode(file->source, loader->arena, text, length);
    return file;
}

/* The .yaml file in `folder` whose name is nearest, with or without its extension; or NULL. */
static const char *nearest_file(Arena *arena, const char *folder, const char *name,
                                bool with_extension) {
    Suggestion suggestion = {.wanted = name};
    glob_t found = {0};
    if (glob(path_join(arena, folder, "*.yaml"), 0, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            const char *base = path_name(found.gl_pathv[i]);
            size_t length = strlen(base) - (with_extension ? 0 : strlen(".yaml"));
            suggestion_consider(&suggestion, arena_text(arena, base, length));
        }
    }
    globfree(&found);
    return text_equal(suggestion.best, name) ? NULL : suggestion.best;
}

static File *open_bundled(Loader *loader, const Reader *reader, const Value *name) {
    const char *folder = loader->std_folder;
    const char *library = name->text + strlen("std:");
    const char *nearest = NULL;
    if (folder && !strchr(library, '/')) {
        const char *path = arena_format(loader->arena, "%s/%s.yaml", folder, library);
        const char *objection = bundled_file_objection(loader->arena, path);
        if (!objection) {
            File *file = file_open(loader, path, path);
            file->bundled = true;
            if (!file->problem)
                return file;
        } else if (access(path, F_OK) == 0) {
            READER_ERROR(reader, name, "cannot use '%s': %s", name->text, objection);
            return NULL;
        }
        nearest = nearest_file(loader->arena, folder, library, false);
    }
    READER_ERROR(reader, name, "unknown bundled library '%s'%s", name->text,
                 reader_hint(reader, nearest));
    return NULL;
}

static File *open_include(Loader *loader, const Reader *reader, const Value *name) {
    if (text_starts_with(name->text, "std:"))
        return open_bundled(loader, reader, name);
    File *file = file_open_beside(loader, reader->source, name->text);
    if (!file->problem)
        return file;
    const char *nearest = diagnostics_are_full(loader->diagnostics)
                              ? NULL
                              : nearest_file(loader->arena, file->source->folder,
                                             path_name(file->source->real_path), true);
    READER_ERROR(reader, name, "cannot include '%s': %s%s", name->text, file->problem,
                 reader_hint(reader, nearest));
    return NULL;
}

static void read_document(Loader *loader, Document *document, const Value *root) {
    Reader reader = loader_reader(loader, document->library.source);
    const Entry *entries = document->entries;
    keys_match(&reader, &top_keys, root, document->entries);
    document->library.vars = read_variables(&reader, entries[TOP_VARS]);
    document->library.env = read_variables(&reader, entries[TOP_ENV]);
    document->scenes = read_mapping(&reader, entries[TOP_SCENES]);
    document->secrets = read_variable_names(&reader, entries[TOP_SECRETS]);
    NameList plugins = read_names(&reader, entries[TOP_PLUGINS], ",");
    NameList names = read_names(&reader, entries[TOP_INCLUDE], ",");
    document->includes = ARENA_ARRAY(loader->arena, Include, plugins.count + names.count);
    document_load_plugins(loader, document, plugins);
    for (size_t i = 0; i < names.count; i++) {
        File *file = open_include(loader, &reader, names.items[i]);
        if (file)
            document->includes[document->include_count++] = (Include){names.items[i], file};
        else
            document->lacks_include = true;
    }
}

void file_parse(Loader *loader, File *file) {
    if (file->parsed || file->problem)
        return;
    Diagnostics said = {0};
    Reader reader = loader_reader(loader, file->source);
    reader.diagnostics = &said;
    file->roots = parse_documents(&reader);
    file->parsed = true;
    file->held = ARENA_KEEP(loader->arena, said.list);
    file->held_count = said.list.count;
    file->held_dropped = said.dropped;
    for (size_t i = 0; i < file->held_count; i++)
        file->held[i].message = arena_strdup(loader->arena, file->held[i].message);
    diagnostics_free(&said);
}

static void release_held(Loader *loader, File *file) {
    for (size_t i = 0; i < file->held_count; i++)
        diagnose(loader->diagnostics, file->held[i].severity, file->held[i].place, "%s",
                 file->held[i].message);
    loader->diagnostics->dropped += file->held_dropped;
    file->held_count = file->held_dropped = 0;
}

bool file_read_documents(Loader *loader, File *file) {
    file_parse(loader, file);
    release_held(loader, file);
    if (!file->roots || file->documents)
        return file->roots != NULL;
    file->document_count = file->roots->length;
    file->documents = ARENA_ARRAY(loader->arena, Document, file->document_count);
    for (uint32_t i = 0; i < file->document_count; i++) {
        const char *path = file->source->real_path;
        const char *key = i ? arena_format(loader->arena, "%s#%u", path, i + 1) : path;
        file->documents[i] = (Document){
            .library = {.source = file->source, .document = i, .key = key}, .file = file};
        read_document(loader, &file->documents[i], file->roots->items[i]);
    }
    return true;
}

/* Adds what the document includes and this walk has not reached, then the document. */
static void gather_layers(Loader *loader, Document *document, size_t depth, DocumentVec *layers) {
    for (size_t i = 0; i < document->include_count && !loader->halted; i++) {
        File *file = document->includes[i].file;
        if (file->visit == loader->visits)
            continue;
        file->visit = loader->visits;
        if (depth == LIMIT_INCLUDE_DEPTH) {
            Reader reader = loader_reader(loader, document->library.source);
            READER_ERROR(&reader, document->includes[i].name,
                         "include depth is past the limit of %d", LIMIT_INCLUDE_DEPTH);
            loader->halted = true;
        } else if (!file_read_documents(loader, file)) {
            document->lacks_include = true;
        }
        for (size_t j = 0; j < file->document_count; j++)
            gather_layers(loader, &file->documents[j], depth + 1, layers);
    }
    VEC_PUSH(*layers, document);
}

static void set_layers(Loader *loader, Document *document) {
    if (document->library.layers)
        return;
    DocumentVec found = {0};
    document->file->visit = ++loader->visits;
    gather_layers(loader, document, 0, &found);
    const Library **layers = ARENA_ARRAY(loader->arena, const Library *, found.count);
    for (size_t i = 0; i < found.count; i++)
        layers[i] = &found.items[i]->library;
    document->library.layers = layers;
    document->library.layer_count = found.count;
    Reader reader = loader_reader(loader, document->library.source);
    const Value *root = document->file->roots->items[document->library.document];
    loader->halted |= !reader_count_nodes(&reader, root, reader.added_nodes, found.count - 1);
    VEC_FREE(found);
}

void document_link(Loader *loader, Document *document) {
    set_layers(loader, document);
    for (size_t i = 0; i < document->library.layer_count; i++) {
        const Library *layer = document->library.layers[i];
        set_layers(loader, &document_of(layer)->file->documents[layer->document]);
    }
}
