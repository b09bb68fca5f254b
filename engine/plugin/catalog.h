/* Finds plugins, and learns from a worker what each declares. */
#pragma once

#include "base/map.h"
#include "scenario/model/act.h"

typedef struct Catalog {
    PluginFinder finder; /* first, so that it leads back here */
    /* Where names are looked up, in order; the last has the bundled ones. */
    VEC(const char *) folders;
    Map by_name, by_path;
    size_t loaded; /* how many plugins */
    Arena arena;
} Catalog;

/* Looks in `folders`, then in INSDOG_PLUGIN_PATH, then beside the program. */
void catalog_init(Catalog *catalog, const char *const *folders, size_t count);
void catalog_free(Catalog *catalog);
/* Where to load it from. A debt may name a bundled plugin at a place that the program has left, or
 * that a stranger has taken since. NULL if the program does not have it now either. */
const char *catalog_present_path(Arena *arena, const Plugin *plugin);

/* Fills in the plugin's acts. False, with `error`, if it cannot be loaded. Its code runs in a
 * worker, where it may crash or hang. */
bool plugin_describe(Arena *arena, Plugin *plugin, Buffer *error);
