/* Files, the top level of their documents, and includes. */
#pragma once

#include "scenario/load/loader.h"

/* This module reads the keys that an includer inherits, and load/scenario.c reads the others. */
#define TOP_KEYS(KEY)                                                                              \
    KEY(TOP_NAME, "name", "text", "Shown in reports; default: the file's name less its extension") \
    KEY(TOP_DESCRIPTION, "description", "text", "Free text")                                       \
    KEY(TOP_TAGS, "tags", "names", "Labels for --tag and --exclude-tag")                           \
    KEY(TOP_INCLUDE, "include", "names",                                                           \
        "Files to borrow scenes from, or std:NAME for a bundled one")                              \
    KEY(TOP_PLUGINS, "plugins", "names", "Names or paths of plugins")                              \
    KEY(TOP_VARS, "vars", "variables", "Default values of variables")                              \
    KEY(TOP_ENV, "env", "variables", "Environment variables for every command")                    \
    KEY(TOP_DEFAULTS, "defaults", "defaults",                                                      \
        "Options of acts, for the steps here and in includers")                                    \
    KEY(TOP_SECRETS, "secrets", "names", "Variables whose values are masked")                      \
    KEY(TOP_EXECUTION, "execution", "execution", "The mode, and what runs in each stage")          \
    KEY(TOP_SCENES, "scenes", "{'type': ['object', 'null'], 'additionalProperties': @scene}",      \
        "The scenes, by name")                                                                     \
    KEY(TOP_DEPENDS_ON, "depends_on", "names",                                                     \
        "Scenarios, or scenes of theirs, that must pass first")                                    \
    KEY(TOP_ORDER, "order", "order", "Constraints on when, and whether, it runs")                  \
    KEY(TOP_DISABLED, "disabled", "text", "true or a reason; skips it and what depends on it")
enum { TOP_KEYS(KEY_AS_INDEX) TOP_KEY_COUNT };
extern const KeyTable top_keys;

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
    bool bundled;        /* it was included as std:NAME */
    bool parsed;
    const Value *roots; /* a list of its documents; NULL if it is not valid YAML */
    Diagnostic *held;   /* what parsing it said, while it is not known to be wanted */
    size_t held_count;
    size_t held_dropped;
    Document *documents; /* NULL until they are needed */
    size_t document_count;
    LoadingScenario *first_scenario; /* NULL unless it is loaded as scenarios */
    bool is_matrix;                  /* a scene takes its rows from it */
    const Value *matrix;             /* NULL unless it is valid as one */
    size_t row_count;
    size_t visit; /* the last walk of includes that reached it */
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
