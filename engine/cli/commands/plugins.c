/* insdog plugins */
#include "cli/workload.h"

#include "base/files.h"
#include "base/text.h"
#include "scenario/load/plugin_scenes.h"

#include <dirent.h>
#include <string.h>

typedef struct Listing {
    Invocation *invocation;
    Catalog catalog;
    VEC(const Plugin *) plugins;
    bool is_whole;
} Listing;

static bool has_act(const Plugin *plugin, const char *name) {
    for (size_t i = 0; i < plugin->act_count; i++)
        if (text_same_key(plugin->acts[i].name, name))
            return true;
    return false;
}

static void add_plugin(Listing *listing, const char *name) {
    Buffer error = {0};
    PluginFinder *finder = &listing->catalog.finder;
    const Plugin *plugin = finder->find(finder, name, ".", &error);
    if (!plugin && (text_equal(name, finder->built_in->name) || has_act(finder->built_in, name)))
        plugin = finder->built_in;
    if (!plugin)
        listing->is_whole =
            command_fail(listing->invocation, "cannot load the plugin '%s': %s", name, error.data);
    for (size_t i = 0; plugin && i < listing->plugins.count; i++)
        plugin = listing->plugins.items[i] == plugin ? NULL : plugin;
    if (plugin)
        VEC_PUSH(listing->plugins, plugin);
    buffer_free(&error);
}

static void add_folder(Listing *listing, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (text_ends_with(entries[i]->d_name, ".so"))
            add_plugin(listing, path_join(&listing->invocation->arena, folder, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
}

static void check_scenes(Listing *listing) {
    Diagnostics diagnostics = {0};
    for (size_t i = 0; i < listing->plugins.count; i++)
        if (listing->plugins.items[i]->path)
            listing->is_whole &= plugin_scenes_check(&listing->invocation->arena,
                                                     listing->plugins.items, listing->plugins.count,
                                                     i, &listing->catalog.finder, &diagnostics);
    workload_write_diagnostics(listing->invocation, &diagnostics);
    diagnostics_free(&diagnostics);
}

static const char *note_on(unsigned flags) {
    static const char *const notes[] = {"", " (required)", " (shorthand)",
                                        " (required; shorthand)"};
    return flags & INSDOG_ONE_OF ? " (one of these)"
                                 : notes[flags & (INSDOG_REQUIRED | INSDOG_SHORTHAND)];
}

/* Options within others are many and alike, so they are only named. */
static void write_options(Terminal *out, DeclaredList options) {
    for (size_t i = 0; i < options.count; i++) {
        const Declared *option = &options.items[i];
        size_t prefix = strlen(option->name);
        if (strchr(option->name, '.'))
            continue;
        terminal_print(out, STYLE_PLAIN, "      %-18s", option->name);
        terminal_print(out, STYLE_DIM, " %s%s", option->help, note_on(option->flags));
        size_t shown = 0;
        for (const Declared *inner = options.items; inner < options.items + options.count;
             inner++) {
            if (!text_starts_with(inner->name, option->name) || inner->name[prefix] != '.' ||
                strchr(inner->name + prefix + 1, '.'))
                continue;
            if (!shown++)
                terminal_end_line(out);
            terminal_print(out, STYLE_DIM, "%s%s",
                           shown > 1 ? ", " : "        keys: ", inner->name + prefix + 1);
        }
        terminal_end_line(out);
    }
}

static void write_act(Terminal *out, const Act *act) {
    terminal_print(out, STYLE_PLAIN, "  %s ", act->is_scene ? "scene" : "act");
    terminal_print(out, STYLE_GREEN, "%s", act->name);
    for (const char *line = act->help; *line;) {
        size_t length = strcspn(line, "\n");
        terminal_print(out, STYLE_DIM, "%s%.*s", line == act->help ? "  " : "; ", (int)length,
                       line);
        line += length + strspn(line + length, "\n ");
    }
    terminal_end_line(out);
    write_options(out, act->options);
    for (size_t i = 0; i < act->results.count; i++)
        terminal_print(out, STYLE_DIM, "%s%s",
                       i ? ", " : "      results: ", act->results.items[i].name);
    if (act->results.count)
        terminal_end_line(out);
    for (size_t i = 0; i < act->examples.count; i++) {
        terminal_print(out, STYLE_DIM, "      example: %s", act->examples.items[i].name);
        terminal_end_line(out);
    }
}

static void write_text(Terminal *out, const Plugin *plugin) {
    terminal_print(out, STYLE_BOLD, "%s", plugin->name);
    if (plugin->path)
        terminal_print(out, STYLE_DIM, " (%s%s)", plugin->path,
                       plugin->is_stateful ? ", stateful" : "");
    terminal_end_line(out);
    for (size_t i = 0; i < plugin->act_count; i++)
        write_act(out, &plugin->acts[i]);
}

static const Value *declared_as_json(Arena *arena, DeclaredList list, bool has_flags) {
    ValueVec items = {0};
    for (size_t i = 0; i < list.count; i++) {
        ValueVec entries = {0};
        value_put(arena, &entries, "name", value_text(arena, list.items[i].name));
        value_put(arena, &entries, "help", value_text(arena, list.items[i].help));
        if (has_flags) {
            value_put(arena, &entries, "required",
                      value_bool(list.items[i].flags & INSDOG_REQUIRED));
            value_put(arena, &entries, "shorthand",
                      value_bool(list.items[i].flags & INSDOG_SHORTHAND));
            value_put(arena, &entries, "one_of", value_bool(list.items[i].flags & INSDOG_ONE_OF));
        }
        VEC_PUSH(items, value_finish(arena, VALUE_MAP, &entries));
    }
    return value_finish(arena, VALUE_LIST, &items);
}

static const Value *examples_as_json(Arena *arena, DeclaredList examples) {
    ValueVec items = {0};
    for (size_t i = 0; i < examples.count; i++)
        VEC_PUSH(items, value_text(arena, examples.items[i].name));
    return value_finish(arena, VALUE_LIST, &items);
}

static const Value *acts_as_json(Arena *arena, const Plugin *plugin, bool are_scenes) {
    ValueVec items = {0};
    for (const Act *act = plugin->acts; act < plugin->acts + plugin->act_count; act++) {
        if (act->is_scene != are_scenes)
            continue;
        ValueVec entries = {0};
        value_put(arena, &entries, "name", value_text(arena, act->name));
        value_put(arena, &entries, are_scenes ? "keys" : "help", value_text(arena, act->help));
        if (!are_scenes) {
            value_put(arena, &entries, "options", declared_as_json(arena, act->options, true));
            value_put(arena, &entries, "results", declared_as_json(arena, act->results, false));
            value_put(arena, &entries, "examples", examples_as_json(arena, act->examples));
        }
        VEC_PUSH(items, value_finish(arena, VALUE_MAP, &entries));
    }
    return value_finish(arena, VALUE_LIST, &items);
}

static void write_json(const Listing *listing) {
    Arena *arena = &listing->invocation->arena;
    ValueVec plugins = {0};
    for (size_t i = 0; i < listing->plugins.count; i++) {
        const Plugin *plugin = listing->plugins.items[i];
        ValueVec entries = {0};
        value_put(arena, &entries, "name", value_text(arena, plugin->name));
        value_put(arena, &entries, "path", text_or_null(arena, plugin->path));
        value_put(arena, &entries, "stateful", value_bool(plugin->is_stateful));
        value_put(arena, &entries, "acts", acts_as_json(arena, plugin, false));
        value_put(arena, &entries, "scenes", acts_as_json(arena, plugin, true));
        VEC_PUSH(plugins, value_finish(arena, VALUE_MAP, &entries));
    }
    ValueVec answer = {0};
    value_put(arena, &answer, "plugins", value_finish(arena, VALUE_LIST, &plugins));
    command_write_json(listing->invocation, value_finish(arena, VALUE_MAP, &answer));
}

static int plugins(Invocation *invocation) {
    Listing listing = {.invocation = invocation, .is_whole = true};
    workload_open_catalog(invocation, &listing.catalog);
    for (size_t i = 0; i < invocation->arguments.paths.count; i++)
        add_plugin(&listing, invocation->arguments.paths.items[i]);
    if (!invocation->arguments.paths.count)
        VEC_PUSH(listing.plugins, listing.catalog.finder.built_in);
    for (size_t i = 0; !invocation->arguments.paths.count && i < listing.catalog.folders.count; i++)
        add_folder(&listing, listing.catalog.folders.items[i]);
    check_scenes(&listing);
    if (command_wants_json(invocation))
        write_json(&listing);
    for (size_t i = 0; !command_wants_json(invocation) && i < listing.plugins.count; i++)
        write_text(&invocation->out, listing.plugins.items[i]);
    VEC_FREE(listing.plugins);
    catalog_free(&listing.catalog);
    return listing.is_whole ? EXIT_PASSED : EXIT_USAGE;
}

const Command plugins_command = {
    .name = "plugins",
    .operands = "[PLUGIN]...",
    .summary = "List acts with their options and results, and plugins' scenes",
    .details = "A PLUGIN is a name or the path of a .so. The default is the built-in acts and\n"
               "all in --plugin-dir, INSDOG_PLUGIN_PATH and the program's own folder of plugins.\n",
    .examples = "  insdog plugins\n"
                "  insdog plugins http\n"
                "  insdog plugins build/queue.so --format json\n",
    .groups =
        (const OptionGroup *const[]){&plugin_options, &format_options, &general_options, NULL},
    .run = plugins,
};
