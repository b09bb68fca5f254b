/* The state of one load. Files are parsed once; each scenario is then declared (its name and its
 * scenes' names), defined (all else, resolving names as they are read) and checked as a whole. */
#pragma once

#include "scenario/load/load.h"
#include "scenario/text/reader.h"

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
typedef struct LoadingScenario LoadingScenario;

typedef struct Include {
    const Value *name;
    File *file;
} Include;

typedef struct PluginUse {
    const Value *name;
    const Plugin *plugin;
} PluginUse;

typedef struct Document {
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
} Document;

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

struct LoadingScenario {
    Scenario scenario;
    int32_t index; /* in the suite */
    Document *document;
    const char *given_name; /* before any folder was put in front */
    bool has_default_name;
    bool incomplete;  /* some of its scenes could not be read, so unknown names are no news */
    const Act **acts; /* the built-in ones and its files' plugins' */
    size_t act_count;
    bool lacks_plugin;         /* so unknown keys are no news */
    LoadingScenario *namesake; /* in the first of a given name, the second */
};

typedef struct Loader {
    Arena *arena;
    Diagnostics *diagnostics;
    const LoadOptions *options;
    Map files; /* by real path */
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
} Context;

static inline Reader loader_reader(const Loader *loader, const Source *source) {
    return (Reader){loader->arena, loader->diagnostics, source, loader->added_nodes};
}
static inline Context loader_context(Loader *loader, LoadingScenario *loading,
                                     const Library *library) {
    return (Context){loader, loading, loader_reader(loader, library->source)};
}
static inline const Document *document_of(const Library *library) {
    return (const Document *)library;
}

/* document.c */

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

/* plugins.c */

/* Loads the plugins that the document names, and includes their scenes. */
void document_load_plugins(Loader *loader, Document *document, NameList names);
/* Sets the draft's acts, and reports clashes. */
void scenario_gather_acts(Loader *loader, LoadingScenario *loading);

/* Takes the key of a step that is a plugin's act. */
typedef struct ActKeys {
    OtherKeys others;
    const Context *context;
    Entry entry;
    const Act *act; /* NULL beside an entry: its plugin failed to load, as was reported */
} ActKeys;

ActKeys act_keys_make(const Context *context);

/* discover.c */

/* Requests the scenario files in a folder, and with `recursive` below it. */
void folder_request(Loader *loader, const char *folder, bool recursive);

/* scenario.c */

/* Declares each of the file's documents as a scenario, once. */
void file_declare(Loader *loader, File *file, bool requested);
/* The scenario of that given name in that folder, or NULL. */
LoadingScenario *scenario_in_folder(const Loader *loader, const char *name, const char *folder);
/* Tells apart the scenarios declared so far that share a name. */
void scenarios_name_apart(Loader *loader);
void scenario_define(Loader *loader, LoadingScenario *loading);

/* declare.c */

/* Makes the draft's scenes, with only their names, places and matrix rows. */
void scenes_declare(Loader *loader, LoadingScenario *loading);
/* Reports a name that is empty or has a control character. `owner` is "scene" or "scenario". */
void name_check(const Reader *reader, const Value *name, const char *owner);

/* scene.c */

/* Whether a scene or step has a key of that name. */
bool scene_has_key(const char *name);
void scenes_define(Loader *loader, LoadingScenario *loading);
/* Whether it is a matrix row after the first, which shares all its lists with the first. */
bool scene_repeats_previous(const Scenario *scenario, size_t index);

/* resolve.c */

typedef enum {
    NAMES_LOCAL_SCENES,
    NAMES_ANY_SCENES, /* other/scene too */
    NAMES_SCENARIOS,
    NAMES_SCENARIOS_OR_THEIR_SCENES
} NameKind;

/* Reads a list of names. Unknown ones are reported and left out. */
RefList refs_read(const Context *context, Entry entry, NameKind kind);
/* The same for one local name that is never split. */
RefList refs_read_item(const Context *context, Entry entry);
/* NULL if absent. */
const Order *order_read(const Context *context, Entry entry, NameKind kind);

/* rules.c and cycles.c: checks that need every scenario defined */

void rules_check(const Loader *loader, const LoadingScenario *loading);
void cycles_check(const Loader *loader);
