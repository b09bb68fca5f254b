#include "scenario/load/plugin_scenes.h"

#include "base/json.h"
#include "scenario/load/scenario.h"

#include <string.h>

static void write_scene(Buffer *out, const Act *scene) {
    buffer_add_text(out, "  ");
    json_write_text(out, scene->name, strlen(scene->name));
    buffer_add_text(out, ":\n");
    for (const char *line = scene->help; *line;) {
        size_t length = strcspn(line, "\n");
        buffer_format(out, "    %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

File *plugin_scenes_open(Loader *loader, const Plugin *plugin, const Source *named_in) {
    File *file = map_get(&loader->files, plugin->path);
    Buffer text = {0};
    for (size_t i = 0; !file && i < plugin->act_count; i++) {
        if (!plugin->acts[i].is_scene)
            continue;
        buffer_add_text(&text, text.length ? "" : "scenes:\n");
        write_scene(&text, &plugin->acts[i]);
    }
    if (text.length) {
        file = file_from_text(loader, plugin->path, text.data, text.length);
        file->source->folder = named_in->folder; /* for those with `scope: run` */
        if (file_read_documents(loader, file))
            file->documents->library.plugin = plugin;
    }
    buffer_free(&text);
    return file;
}

const Act *plugin_scene_at(const Plugin *plugin, uint32_t line) {
    const Act *found = NULL;
    Buffer text = {0};
    uint32_t next_line = 2; /* the first has `scenes:` */
    for (size_t i = 0; i < plugin->act_count && next_line <= line; i++) {
        if (!plugin->acts[i].is_scene)
            continue;
        found = &plugin->acts[i];
        text.length = 0;
        write_scene(&text, found);
        for (size_t at = 0; at < text.length; at++)
            next_line += text.data[at] == '\n';
    }
    buffer_free(&text);
    return found;
}

static bool points_into(const Diagnostic *item, const Plugin *plugin) {
    return item->place.source && text_equal(item->place.source->path, plugin->path);
}

static void name_scenes(const Plugin *plugin, Diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        Diagnostic *item = &diagnostics->list.items[i];
        const Act *scene =
            points_into(item, plugin) ? plugin_scene_at(plugin, item->place.line) : NULL;
        if (!scene)
            continue;
        item->message =
            arena_format(&diagnostics->arena, "in the scene '%s' of the plugin '%s': %s",
                         scene->name, plugin->name, item->message);
        item->place.line = item->place.column = 0;
    }
}

void plugin_scenes_name_in_messages(const Suite *suite, Diagnostics *diagnostics) {
    for (size_t i = 0; diagnostics->list.count && i < suite->count; i++) {
        const Library *own = suite->scenarios[i].library;
        for (size_t layer = 0; layer < own->layer_count; layer++) {
            const Document *document = document_of(own->layers[layer]);
            for (size_t use = 0; use < document->plugin_count; use++)
                name_scenes(document->plugins[use].plugin, diagnostics);
        }
    }
}

/* A scenario that has only these plugins. The one at `first` keeps a scene's name in a clash. */
static File *file_naming(Loader *loader, const Plugin *const *plugins, size_t count, size_t first) {
    Buffer text = {0};
    buffer_add_text(&text, "plugins:\n");
    for (size_t i = 0; i < count; i++) {
        const char *path = plugins[(first + i) % count]->path;
        if (!path)
            continue;
        buffer_add_text(&text, "- ");
        json_write_text(&text, path, strlen(path));
        buffer_add_char(&text, '\n');
    }
    File *file = file_from_text(loader, "(plugins)", text.data, text.length);
    buffer_free(&text);
    return file;
}

bool plugin_scenes_check(Arena *arena, const Plugin *const *plugins, size_t count, size_t index,
                         PluginFinder *finder, Diagnostics *diagnostics) {
    Diagnostics found = {0};
    Diagnostics ignored = {0};
    Loader loader = {.arena = arena,
                     .diagnostics = &found,
                     .plugins = finder,
                     .added_nodes = ARENA_NEW(arena, size_t)};
    File *file = file_naming(&loader, plugins, count, index);
    file_read_documents(&loader, file);
    /* Declaring finds clashing names and missing matrix files, which depend on the scenario. */
    loader.diagnostics = &ignored;
    file_declare(&loader, file, false);
    loader.diagnostics = &found;
    if (file->first_scenario) {
        file->first_scenario->incomplete = true;
        scenario_define(&loader, file->first_scenario);
    }
    name_scenes(plugins[index], &found);
    bool is_sound = true;
    for (size_t i = 0; i < found.list.count; i++) {
        const Diagnostic *item = &found.list.items[i];
        if (!points_into(item, plugins[index]))
            continue;
        diagnose(diagnostics, item->severity, item->place, "%s", item->message);
        is_sound &= item->severity != SEVERITY_ERROR;
    }
    diagnostics_free(&found);
    diagnostics_free(&ignored);
    /* No suite takes these scenarios over, so their maps are freed here. */
    for (size_t i = 0; i < loader.scenarios.count; i++)
        map_free(&loader.scenarios.items[i]->scenario.scenes_by_name);
    loader_free(&loader);
    return is_sound;
}
