/* Files, the top level of their documents, and includes. */
#pragma once

#include "scenario/load/loader.h"

enum {
    TOP_NAME,
    TOP_DESCRIPTION,
    TOP_TAGS,
    TOP_INCLUDE,
    TOP_PLUGINS,
    TOP_VARS,
    TOP_ENV,
    TOP_SECRETS,
    TOP_EXECUTION,
    TOP_SCENES,
    TOP_DEPENDS_ON,
    TOP_ORDER,
    TOP_DISABLED,
    TOP_KEY_COUNT
};

typedef struct File File;

typedef struct Include {
    const Value *name;
    File *file;
} Include;

typedef struct PluginUse {
    const Value *name;
    const Plugin *plugin;
} PluginUse;

struct Document {
    Library library; /* first, so that a Library leads back to its Document */
    File *file;
    Entry entries[TOP_KEY_COUNT];
    const Value *scenes; /* a mapping, or NULL */
    NameList secrets;
    Include *includes;
    size_t include_count;
    PluginUse *plugins;
    size_t plugin_count;
    bool lacks_plugin;  /* one could not be loaded */
    bool lacks_include; /* one could not be read */
};

struct File {
    Source *source;
    const char *problem; /* why it cannot be read, or NULL */
    bool parsed;
    const Value *roots; /* a list of its documents; NULL if it is not valid YAML */
    Diagnostic *held;   /* what parsing it said, while it is not known to be wanted */
    size_t held_count;
    size_t held_dropped;
    Document *documents; /* NULL until they are needed */
    size_t document_count;
    LoadingScenario *first_scenario; /* NULL unless it is loaded as scenarios */
    size_t visit;                    /* the last walk of includes that reached it */
};

static inline const Document *document_of(const Library *library) {
    return (const Document *)library;
}

/* Reads a file once, and reports nothing: see File.problem. */
File *file_open(Loader *loader, const char *shown_path, const char *path);
/* The same for a path that `from` gives. */
File *file_open_beside(Loader *loader, const Source *from, const char *path);
/* The same for content that is already in memory. */
File *file_from_text(Loader *loader, const char *path, const char *text, size_t length);
/* Parses it once, and holds back the messages until its documents are read. */
void file_parse(Loader *loader, File *file);
/* Reads its documents' top level once. False if it cannot be read or is not valid YAML. */
bool file_read_documents(Loader *loader, File *file);
/* Sets the layers of the document, and of all that it includes. */
void document_link(Loader *loader, Document *document);
