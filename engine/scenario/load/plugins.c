#include "scenario/load/plugins.h"

#include "scenario/load/document.h"
#include "scenario/load/plugin_scenes.h"
#include "scenario/load/scene.h"

static const char *const bundled[] = {BUNDLED_PLUGINS};
static const struct { const char *act, *plugin; } further[] = {FURTHER_BUNDLED_ACTS};

static const Plugin *find_plugin(const Loader *loader, const Reader *reader, const Value *place,
                                 const char *name) {
    PluginFinder *finder = loader->plugins;
    Buffer error = {0};
    const Plugin *plugin =
        finder ? finder->find(finder, name, reader->source->folder, &error) : NULL;
    if (!plugin)
        READER_ERROR(reader, place, "cannot load the plugin '%s': %s", name,
                     finder ? buffer_text(&error) : "plugins are off");
    buffer_free(&error);
    return plugin;
}

void document_load_plugins(Loader *loader, Document *document, NameList names) {
    Reader reader = loader_reader(loader, document->library.source);
    document->plugins = ARENA_ARRAY(loader->arena, PluginUse, names.count);
    for (size_t i = 0; i < names.count; i++) {
        const Plugin *plugin = find_plugin(loader, &reader, names.items[i], names.items[i]->text);
        if (!plugin) {
            document->lacks_plugin = document->lacks_include = true;
            continue;
        }
        document->plugins[document->plugin_count++] = (PluginUse){names.items[i], plugin};
        File *scenes = plugin_scenes_open(loader, plugin, reader.source);
        if (scenes && scenes->problem)
            READER_ERROR(&reader, names.items[i], "cannot read the scenes of the plugin '%s': %s",
                         plugin->name, scenes->problem);
        else if (scenes)
            document->includes[document->include_count++] = (Include){names.items[i], scenes};
    }
}

typedef VEC(const Act *) ActVec;

static const Act *find_act(const Act *const *acts, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (text_same_key(acts[i]->name, name))
            return acts[i];
    return NULL;
}

/* The built-in acts come first, and have no `use.name`. */
static void add_acts(ActVec *acts, const Reader *reader, PluginUse use) {
    for (const Act *act = use.plugin->acts; act < use.plugin->acts + use.plugin->act_count; act++) {
        const Act *other = find_act(acts->items, acts->count, act->name);
        if (act->is_scene || other == act)
            continue;
        if (use.name && other)
            READER_ERROR(reader, use.name,
                         "name clash: the plugin '%s' has the act '%s', and so has %s",
                         use.plugin->name, act->name,
                         other->plugin->path ? other->plugin->path : "insdog itself");
        else if (use.name && scene_has_key(act->name))
            READER_ERROR(
                reader, use.name,
                "name clash: the plugin '%s' has the act '%s', which is a key of the format",
                use.plugin->name, act->name);
        else
            VEC_PUSH(*acts, act);
    }
}

void scenario_gather_acts(Loader *loader, LoadingScenario *loading) {
    const Library *own = loading->scenario.library;
    ActVec acts = {0};
    Reader reader = loader_reader(loader, own->source);
    if (loader->plugins)
        add_acts(&acts, &reader, (PluginUse){NULL, loader->plugins->built_in});
    for (size_t i = 0; i < own->layer_count; i++) {
        const Document *document = document_of(own->layers[i]);
        reader.source = document->library.source;
        loading->lacks_plugin |= document->lacks_plugin;
        for (size_t use = 0; use < document->plugin_count; use++)
            add_acts(&acts, &reader, document->plugins[use]);
    }
    loading->acts = ARENA_KEEP(loader->arena, acts);
    loading->act_count = acts.count;
    VEC_FREE(acts);
}

bool scenario_has_act(const LoadingScenario *loading, const char *name) {
    return find_act(loading->acts, loading->act_count, name) != NULL;
}

static const char *bundled_plugin_of(const char *act) {
    for (size_t i = 0; i < COUNT_OF(bundled); i++)
        if (text_same_key(bundled[i], act))
            return bundled[i];
    for (size_t i = 0; i < COUNT_OF(further); i++)
        if (text_same_key(further[i].act, act))
            return further[i].plugin;
    return NULL;
}

/* Whether the key is a bundled act; if that cannot be loaded, `*act` stays NULL. */
static bool find_bundled(const Context *context, const Value *key, const Act **act) {
    const char *name = bundled_plugin_of(key->text);
    const Plugin *plugin = name ? find_plugin(context->loader, &context->reader, key, name) : NULL;
    for (size_t at = 0; plugin && at < plugin->act_count; at++)
        if (!plugin->acts[at].is_scene && text_same_key(plugin->acts[at].name, key->text))
            *act = &plugin->acts[at];
    return name && (!plugin || *act);
}

static bool take_act(OtherKeys *others, Entry entry) {
    ActKeys *keys = (ActKeys *)others;
    const LoadingScenario *loading = keys->context->loading;
    const Act *act = find_act(loading->acts, loading->act_count, entry.key->text);
    if (!act && !find_bundled(keys->context, entry.key, &act) && !loading->lacks_plugin)
        return false;
    if (keys->act && act)
        READER_ERROR(&keys->context->reader, entry.key,
                     "a step has one act, but this has both '%s' and '%s'", keys->entry.key->text,
                     entry.key->text);
    keys->entry = entry;
    keys->act = act;
    return true;
}

static void suggest_acts(OtherKeys *others, Suggestion *suggestion) {
    const LoadingScenario *loading = ((ActKeys *)others)->context->loading;
    for (size_t i = 0; i < loading->act_count; i++)
        suggestion_consider(suggestion, loading->acts[i]->name);
    for (size_t i = 0; i < COUNT_OF(bundled); i++)
        suggestion_consider(suggestion, bundled[i]);
    for (size_t i = 0; i < COUNT_OF(further); i++)
        suggestion_consider(suggestion, further[i].act);
}

ActKeys act_keys_make(const Context *context) {
    return (ActKeys){.others = {take_act, suggest_acts}, .context = context};
}
