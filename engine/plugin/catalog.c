#include "plugin/catalog.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define BUNDLED_FOLDER "lib/insdog/plugins"

/* What came of looking for a plugin. */
typedef struct Finding {
    const Plugin *plugin;
    const char *error;
} Finding;

const char *catalog_present_path(Arena *arena, const Plugin *plugin) {
    if (!plugin->is_bundled || !bundled_file_objection(arena, plugin->path))
        return plugin->path;
    const char *path =
        arena_format(arena, "%s/%s.so", path_beside_program(arena, BUNDLED_FOLDER), plugin->name);
    return bundled_file_objection(arena, path) ? NULL : path;
}

static const char *name_of_file(Arena *arena, const char *path) {
    const char *name = path_name(path);
    return arena_text(arena, name,
                      strlen(name) - (text_ends_with(name, ".so") ? strlen(".so") : 0));
}

static Finding *fail(Catalog *catalog, const char *error) {
    return arena_copy(&catalog->arena, &(Finding){.error = error}, sizeof(Finding));
}

static Finding *load(Catalog *catalog, const char *path, bool is_bundled) {
    Arena *arena = &catalog->arena;
    char *resolved = realpath(path, NULL);
    if (!resolved)
        return fail(catalog, arena_format(arena, "%s: %s", path, strerror(errno)));
    const char *real_path = arena_strdup(arena, resolved);
    free(resolved);
    Finding *finding = map_get(&catalog->by_path, real_path);
    if (finding)
        return finding;
    Plugin *plugin = ARENA_NEW(arena, Plugin);
    *plugin = (Plugin){
        .name = name_of_file(arena, real_path), .path = real_path, .is_bundled = is_bundled};
    Buffer error = {0};
    bool is_loaded = plugin_describe(arena, plugin, &error);
    finding = fail(catalog, buffer_finish(&error, arena));
    finding->plugin = is_loaded ? plugin : NULL;
    catalog->loaded += is_loaded;
    *map_slot(&catalog->by_path, real_path) = finding;
    return finding;
}

static bool is_bundled_name(const char *name) {
    static const char *const bundled[] = {BUNDLED_PLUGINS};
    for (size_t i = 0; i < COUNT_OF(bundled); i++)
        if (text_equal(bundled[i], name))
            return true;
    return false;
}

static Finding *look_up(Catalog *catalog, const char *name) {
    Arena *arena = &catalog->arena;
    Buffer tried = {0};
    for (size_t i = 0; i < catalog->folders.count; i++) {
        const char *folder = catalog->folders.items[i];
        const char *paths[] = {arena_format(arena, "%s/%s.so", folder, name),
                               arena_format(arena, "%s/lib%s.so", folder, name)};
        for (size_t form = 0; form < COUNT_OF(paths); form++) {
            if (access(paths[form], F_OK) != 0)
                continue;
            buffer_free(&tried);
            bool is_bundled = i + 1 == catalog->folders.count;
            const char *objection = is_bundled ? bundled_file_objection(arena, paths[form]) : NULL;
            return objection ? fail(catalog, objection) : load(catalog, paths[form], is_bundled);
        }
        buffer_format(&tried, "%s%s", i ? ", " : "", folder);
    }
    const char *advice =
        is_bundled_name(name)
            ? "it is left out of a build where its library is missing"
            : "name its folder with --plugin-dir or INSDOG_PLUGIN_PATH, or give a path";
    return fail(catalog, arena_format(arena, "there is no %s.so in %s; %s", name,
                                      buffer_finish(&tried, arena), advice));
}

static const Plugin *find(PluginFinder *finder, const char *name, const char *folder,
                          Buffer *error) {
    Catalog *catalog = (Catalog *)finder;
    Finding *finding = map_get(&catalog->by_name, name);
    if (strchr(name, '/') || text_ends_with(name, ".so")) {
        const char *path = text_starts_with(name, "./") ? name + strspn(name + 1, "/") + 1 : name;
        finding = load(catalog, path_join(&catalog->arena, folder, path), false);
    } else if (!finding) {
        finding = look_up(catalog, name);
        *map_slot(&catalog->by_name, arena_strdup(&catalog->arena, name)) = finding;
    }
    if (!finding->plugin)
        buffer_add_text(error, finding->error);
    return finding->plugin;
}

void catalog_init(Catalog *catalog, const char *const *folders, size_t count) {
    *catalog = (Catalog){.finder.find = find};
    Arena *arena = &catalog->arena;
    for (size_t i = 0; i < count; i++)
        if (*folders[i])
            VEC_PUSH(catalog->folders, folders[i]);
    /* An empty entry does not mean the current folder, as it would in PATH. */
    for (const char *at = getenv("INSDOG_PLUGIN_PATH"); at && *(at += strspn(at, ":"));) {
        VEC_PUSH(catalog->folders, arena_text(arena, at, strcspn(at, ":")));
        at += strcspn(at, ":");
    }
    VEC_PUSH(catalog->folders, path_beside_program(arena, BUNDLED_FOLDER));
    Plugin *built_in = ARENA_NEW(arena, Plugin);
    built_in->name = "built-in";
    plugin_describe(arena, built_in, NULL);
    catalog->finder.built_in = built_in;
}

void catalog_free(Catalog *catalog) {
    VEC_FREE(catalog->folders);
    map_free(&catalog->by_name);
    map_free(&catalog->by_path);
    arena_free(&catalog->arena);
}
