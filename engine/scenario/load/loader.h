/* The state of one load. Files are parsed once; each scenario is then declared (its name and its
 * scenes' names), defined (all else, resolving names as they are read) and checked as a whole. */
#pragma once

#include "scenario/text/reader.h"

typedef struct Document Document;
typedef struct LoadingScenario LoadingScenario;

struct LoadingScenario {
    Scenario scenario;
    int32_t index; /* in the suite */
    Document *document;
    const char *given_name; /* before any folder was put in front */
    bool has_default_name;
    bool has_calls;
    bool incomplete;  /* some of its scenes could not be read, so unknown names are no news */
    const Act **acts; /* the built-in ones and its files' plugins' */
    size_t act_count;
    bool lacks_plugin;         /* so unknown keys are no news */
    LoadingScenario *namesake; /* in the first of a given name, the second */
};

typedef struct Loader {
    Arena *arena;
    Diagnostics *diagnostics;
    const char *std_folder; /* these two are those of LoadOptions, or NULL */
    PluginFinder *plugins;
    Map files;         /* by real path */
    Map openapi_files; /* the paths of the documents that have been checked */
    VEC(LoadingScenario *) scenarios;
    Map scenarios_by_name;
    Map scenarios_by_home; /* by given name and folder */
    size_t *added_nodes;   /* see Reader */
    size_t visits;
    size_t scene_count;
    size_t row_bytes;     /* taken by matrix rows */
    size_t row_ref_count; /* made by naming matrix scenes */
    bool halted;          /* a limit was passed */
} Loader;

/* Where a name is read: the scenario that it belongs to, and the file that it is written in. */
typedef struct Context {
    Loader *loader;
    LoadingScenario *loading;
    Reader reader;
    const Library *library;
} Context;

/* Frees what is not in the arena. */
static inline void loader_free(Loader *loader) {
    VEC_FREE(loader->scenarios);
    map_free(&loader->scenarios_by_name);
    map_free(&loader->scenarios_by_home);
    map_free(&loader->files);
    map_free(&loader->openapi_files);
}
static inline Reader loader_reader(const Loader *loader, const Source *source) {
    return (Reader){loader->arena, loader->diagnostics, source, loader->added_nodes};
}
static inline Context loader_context(Loader *loader, LoadingScenario *loading,
                                     const Library *library) {
    return (Context){loader, loading, loader_reader(loader, library->source), library};
}
