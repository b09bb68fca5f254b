#include "plugin/catalog.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"
#include "plugin/host.h"
#include "plugin/worker.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define BUNDLED_FOLDER "lib/insdog/plugins"

#define PATIENCE (5 * SECOND)
enum { PRINTED_END = 400 };

static const char *text_or_empty(const Value *value) {
    return value && value_is_scalar(value) ? value->text : "";
}

static DeclaredList read_declared(Arena *arena, const Value *list) {
    size_t count = list && list->kind == VALUE_LIST ? list->length : 0;
    Declared *items = ARENA_ARRAY(arena, Declared, count);
    for (size_t i = 0; i < count; i++) {
        const Value *parts = list->items[i];
        int64_t flags = 0;
        if (parts->kind != VALUE_LIST || parts->length != 3 ||
            !value_to_integer(parts->items[1], &flags))
            return (DeclaredList){0};
        items[i] = (Declared){text_or_empty(parts->items[0]), (unsigned)flags,
                              text_or_empty(parts->items[2])};
    }
    return (DeclaredList){items, count};
}

static void read_acts(Arena *arena, Plugin *plugin, const Value *list) {
    Act *acts = ARENA_ARRAY(arena, Act, list->length);
    for (size_t i = 0; i < list->length; i++) {
        const Value *act = list->items[i];
        acts[i] = (Act){.plugin = plugin,
                        .name = text_or_empty(value_get(act, "name")),
                        .flags = (unsigned)value_get_integer(act, "flags"),
                        .help = text_or_empty(value_get(act, "help")),
                        .is_scene = value_get_integer(act, "is_scene"),
                        .has_function = value_get_integer(act, "has_function"),
                        .options = read_declared(arena, value_get(act, "options")),
                        .results = read_declared(arena, value_get(act, "results")),
                        .examples = read_declared(arena, value_get(act, "examples"))};
    }
    plugin->acts = acts;
    plugin->act_count = list->length;
}

static void add_printed(Arena *arena, const Output *printed, Buffer *error) {
    Secrets *none = secrets_new();
    const char *text = excerpt_output(arena, none, printed, PRINTED_END);
    if (text)
        buffer_format(error, "; it printed:\n%.*s", (int)text_trim_newlines(text, strlen(text)),
                      text);
    secrets_free(none);
}

static bool ask_worker(Arena *arena, Plugin *plugin, Buffer *error) {
    Worker worker;
    Output printed = {.limit = OUTPUT_TAIL};
    Message answer = {0};
    WireState state = WIRE_PARTIAL;
    Micros deadline = clock_monotonic() + PATIENCE;
    int problem = worker_start(&worker, WORKER_DESCRIBES, plugin->path);
    worker.printed.output = &printed;
    while (!problem && state == WIRE_PARTIAL && worker.channel != NO_DESCRIPTOR &&
           worker_wait(&worker, deadline))
        state = wire_take(&worker.inbox, arena, &answer);
    bool has_hung_up = worker.channel == NO_DESCRIPTOR;
    stream_drain(&worker.printed);
    int status = worker_end(&worker, 0);
    if (state == WIRE_WHOLE && answer.kind == WIRE_DESCRIPTION) {
        read_acts(arena, plugin, answer.parts[0]);
        value_to_bool(answer.parts[1], &plugin->is_stateful);
    } else if (problem) {
        buffer_format(error, "cannot start a worker: %s", strerror(problem));
    } else if (state != WIRE_PARTIAL) {
        buffer_add_text(error, state == WIRE_WHOLE && answer.kind == WIRE_ERROR
                                   ? answer.parts[0]->text
                                   : "it wrote to a descriptor that is not its own");
    } else if (has_hung_up) {
        buffer_add_text(error, "its init ");
        process_describe_end(error, status);
    } else {
        buffer_format(error, "its init timed out after %s", duration_text(PATIENCE).text);
    }
    if (!plugin->acts)
        add_printed(arena, &printed, error);
    output_free(&printed);
    return plugin->acts != NULL;
}

bool plugin_describe(Arena *arena, Plugin *plugin, Buffer *error) {
    if (plugin->path)
        return ask_worker(arena, plugin, error);
    /* The built-in acts are our own code, and not worth a process on every start. */
    host_declare(insdog_plugin_init);
    read_acts(arena, plugin, host_describe(arena));
    host_forget();
    return true;
}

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
