/* Plugins as the loader knows them: what they declare, and how they are found. */
#pragma once

#include "base/value.h"
#include "insdog/plugin.h"

typedef struct Plugin Plugin;

/* An option, a result or an example. */
typedef struct Declared {
    const char *name; /* an option within another has dots */
    unsigned flags;
    const char *help;
} Declared;

typedef struct DeclaredList {
    const Declared *items;
    size_t count;
} DeclaredList;

/* An act, or the function of a plugin's scene. */
typedef struct Act {
    const Plugin *plugin;
    const char *name;
    unsigned flags;
    const char *help; /* of a scene: its keys in YAML */
    bool is_scene;
    bool has_function;
    DeclaredList options, results, examples;
} Act;

struct Plugin {
    const char *name;
    const char *path; /* absolute; NULL for the built-in acts */
    bool is_bundled;
    bool is_stateful;
    const Act *acts; /* its scenes too */
    size_t act_count;
};

/* The plugins that come with the program. Each has an act of its own name. */
#define BUNDLED_PLUGINS "http", "sql", "browser", "receive", "mock", "mailbox", "connect"
/* Their further acts that need no `plugins`, each with its plugin. */
#define FURTHER_BUNDLED_ACTS                                                                       \
    {"stop", "receive"}, {"add_route", "mock"}, {                                                  \
        "send", "connect"                                                                          \
    }

/* The option that names the document, in an act with INSDOG_OPENAPI. */
#define OPENAPI_OPTION "openapi"
/* The loader adds this option if a default names the document: the way from the step's folder to
 * that of the default's file. */
#define OPENAPI_FOLDER_OPTION "openapi folder"

typedef struct PluginFinder {
    const Plugin *built_in;
    /* By name, or by a path from `folder`; a plugin is the same instance however it is named. NULL,
     * with the cause in `error`, if it cannot be loaded. */
    const Plugin *(*find)(struct PluginFinder *finder, const char *name, const char *folder,
                          Buffer *error);
} PluginFinder;

static inline bool act_opens(const Act *act) {
    return act->flags & (INSDOG_OPENS | INSDOG_DEFERS);
}

const Act *plugin_find_scene(const Plugin *plugin, const char *name);
