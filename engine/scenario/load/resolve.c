#include "scenario/load/resolve.h"

#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/document.h"
#include "scenario/load/plugin_scenes.h"
#include "scenario/load/scenario.h"

#include <string.h>

typedef VEC(Ref) RefVec;

typedef struct Lookup {
    const Context *context;
    const Value *key; /* whose list is being read */
    RefVec refs;
} Lookup;

/* False if the owner has no such scene. */
static bool add_scenes(Lookup *lookup, const Value *name, const LoadingScenario *owner,
                       const char *scene) {
    Loader *loader = lookup->context->loader;
    int32_t first = 0;
    if (loader->halted)
        return true;
    size_t count = scenario_find(&owner->scenario, scene, &first);
    int32_t scenario = owner == lookup->context->loading ? NO_SCENE : owner->index;
    if (count > 1 && (loader->row_ref_count += count) > LIMIT_NODES) {
        READER_ERROR(&lookup->context->reader, name,
                     "more than the limit of 10,000,000 references to matrix rows");
        loader->halted = true;
    }
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(lookup->refs, (Ref){name, scenario, first + (int32_t)i});
    return count > 0;
}

/* Whether `name` is written in a plugin's `when` scene that has nothing to follow in this scenario.
 * Such a scene never runs, so what else it names may be missing too. */
static bool is_in_idle_assertion(const Context *context, const Value *name) {
    const Plugin *plugin = context->library->plugin;
    const Act *scene = plugin ? plugin_scene_at(plugin, name->line) : NULL;
    const Value *keys =
        scene ? value_get(document_of(context->library)->scenes, scene->name) : NULL;
    const Value *when = keys ? value_get_option(keys, "when") : NULL;
    if (!when)
        return false;
    NameList targets =
        read_names(&context->reader, (Entry){value_text(context->reader.arena, "when"), when}, ",");
    int32_t first = 0;
    for (size_t i = 0; i < targets.count; i++)
        if (scenario_find(&context->loading->scenario, targets.items[i]->text, &first))
            return false;
    return targets.count > 0;
}

static void report_unknown_scene(const Lookup *lookup, const Value *name,
                                 const LoadingScenario *owner, const char *scene) {
    const Reader *reader = &lookup->context->reader;
    const Scenario *scenario = &owner->scenario;
    if (owner->incomplete)
        return;
    Suggestion suggestion = {.wanted = scene};
    size_t candidates = reader_suggestion_budget(reader, scenario->scene_count);
    for (size_t i = 0; i < candidates; i++) {
        const Scene *known = &scenario->scenes[i];
        if (known->extras->matrix_name && !scene_repeats_previous(scenario, i))
            suggestion_consider(&suggestion, known->extras->matrix_name);
        suggestion_consider(&suggestion, known->name);
    }
    const char *nearest = suggestion.best;
    if (nearest && scene != name->text)
        nearest =
            arena_format(reader->arena, "%.*s%s", (int)(scene - name->text), name->text, nearest);
    /* A plugin serves many scenarios, and each need not have all that its `when` scenes follow. */
    bool is_target = lookup->context->library->plugin && text_same_key(lookup->key->text, "when");
    if (is_target && nearest)
        READER_WARNING(reader, name, "there is no scene '%s' for it to follow%s", name->text,
                       reader_hint(reader, nearest));
    else if (!is_target && !is_in_idle_assertion(lookup->context, name))
        READER_ERROR(reader, name, "unknown scene '%s' in '%s'%s", name->text, lookup->key->text,
                     reader_hint(reader, nearest));
}

static LoadingScenario *find_loaded(const Context *context, const Value *place, const char *name) {
    LoadingScenario *first = map_get(&context->loader->scenarios_by_name, name);
    if (!first || !text_equal(first->given_name, name))
        return first;
    LoadingScenario *beside =
        scenario_in_folder(context->loader, name, context->reader.source->folder);
    if (beside)
        return beside;
    if (first->namesake)
        READER_ERROR(&context->reader, place, "the scenario name '%s' is ambiguous: %s or %s", name,
                     first->scenario.library->source->path,
                     first->namesake->scenario.library->source->path);
    return first;
}

/* False if there is none. `*found` is NULL if its file has errors, which are reported. */
static bool find_scenario(const Context *context, const Value *place, const char *name,
                          LoadingScenario **found) {
    static const char *const extensions[] = {"yaml", "yml"};
    Loader *loader = context->loader;
    *found = find_loaded(context, place, name);
    for (size_t i = 0; !*found && i < COUNT_OF(extensions); i++) {
        const char *path = arena_format(loader->arena, "%s.%s", name, extensions[i]);
        File *file = file_open_beside(loader, context->reader.source, path);
        if (file->problem)
            continue;
        file_declare(loader, file, false);
        *found = find_loaded(context, place, name);
        if (!*found)
            *found = file->first_scenario;
        return true;
    }
    return *found != NULL;
}

/* Either part of `other/scene` may have slashes of its own. False if no scenario fits. */
static bool add_foreign_scenes(Lookup *lookup, const Value *name) {
    const LoadingScenario *last_owner = NULL;
    const char *last_scene = NULL;
    for (const char *slash = strchr(name->text, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char *prefix =
            arena_text(lookup->context->reader.arena, name->text, (size_t)(slash - name->text));
        LoadingScenario *owner = NULL;
        if (!find_scenario(lookup->context, name, prefix, &owner))
            continue;
        if (!owner || add_scenes(lookup, name, owner, slash + 1))
            return true;
        last_owner = owner;
        last_scene = slash + 1;
    }
    if (last_owner)
        report_unknown_scene(lookup, name, last_owner, last_scene);
    return last_owner != NULL;
}

static void report_unknown_scenario(const Lookup *lookup, const Value *name) {
    const Context *context = lookup->context;
    const Reader *reader = &context->reader;
    Suggestion suggestion = {.wanted = name->text};
    size_t candidates = reader_suggestion_budget(reader, context->loader->scenarios.count);
    for (size_t i = 0; i < candidates; i++)
        suggestion_consider(&suggestion, context->loader->scenarios.items[i]->scenario.name);
    READER_ERROR(reader, name,
                 "unknown scenario '%s' in '%s': it is neither loaded nor a file beside this one%s",
                 name->text, lookup->key->text, reader_hint(reader, suggestion.best));
}

static void resolve_scenario(Lookup *lookup, const Value *name, NameKind kind) {
    LoadingScenario *loading = NULL;
    size_t before = lookup->refs.count;
    if (find_scenario(lookup->context, name, name->text, &loading)) {
        if (loading)
            VEC_PUSH(lookup->refs, (Ref){name, loading->index, NO_SCENE});
    } else if (kind == NAMES_SCENARIOS || !add_foreign_scenes(lookup, name)) {
        report_unknown_scenario(lookup, name);
    }
    /* A whole scenario cannot wait for a scene of its own: leave that to show as a cycle. */
    for (size_t i = before; i < lookup->refs.count; i++)
        if (lookup->refs.items[i].scenario == NO_SCENE)
            lookup->refs.items[i].scenario = lookup->context->loading->index;
}

static void resolve_scene(Lookup *lookup, const Value *name, NameKind kind) {
    const LoadingScenario *own = lookup->context->loading;
    if (add_scenes(lookup, name, own, name->text))
        return;
    size_t length = strlen(own->given_name);
    if (text_starts_with(name->text, own->given_name) && name->text[length] == '/' &&
        add_scenes(lookup, name, own, name->text + length + 1))
        return;
    if (kind != NAMES_ANY_SCENES || !add_foreign_scenes(lookup, name))
        report_unknown_scene(lookup, name, own, name->text);
}

static RefList resolve_names(const Context *context, Entry entry, NameKind kind,
                             const char *separators) {
    NameList names = read_names(&context->reader, entry, separators);
    Lookup lookup = {.context = context, .key = entry.key};
    for (size_t i = 0; i < names.count; i++) {
        if (kind == NAMES_LOCAL_SCENES || kind == NAMES_ANY_SCENES)
            resolve_scene(&lookup, names.items[i], kind);
        else
            resolve_scenario(&lookup, names.items[i], kind);
    }
    RefList refs = {.count = lookup.refs.count};
    if (refs.count)
        refs.items = ARENA_KEEP(context->reader.arena, lookup.refs);
    VEC_FREE(lookup.refs);
    return refs;
}

RefList refs_read(const Context *context, Entry entry, NameKind kind) {
    if (!entry.value)
        return (RefList){0};
    bool is_one_name = value_is_scalar(entry.value) && strpbrk(entry.value->text, ", ") &&
                       map_get(&context->loading->scenario.scenes_by_name, entry.value->text);
    return resolve_names(context, entry, kind, is_one_name ? "" : ",");
}

RefList refs_read_item(const Context *context, Entry entry) {
    return resolve_names(context, entry, NAMES_LOCAL_SCENES, "");
}

#define ORDER_KEYS(KEY)                                                                            \
    KEY(ORDER_BEFORE_ALL, "before_all", "boolean", "Runs first among its peers")                   \
    KEY(ORDER_AFTER_ALL, "after_all", "boolean", "Runs last among its peers")
enum { LAST_ORDER_KIND = ORDER_KIND_COUNT - 1, ORDER_KEYS(KEY_AS_INDEX) ORDER_KEY_COUNT };
#define ALL_ORDER_KEYS(KEY) ORDER_KIND_KEYS(KEY) ORDER_KEYS(KEY)
const KeyTable order_keys = KEY_TABLE("'order'", ALL_ORDER_KEYS);

#define KEY_AS_EXAMPLE(index, name, shape, help) {name, shape},

/* Reports `order: BeforeAll` and the like, where a key stands in place of the mapping. */
static bool report_bare_order_key(const Reader *reader, const Value *value) {
    static const struct { const char *name, *shape; } keys[] = {ALL_ORDER_KEYS(KEY_AS_EXAMPLE)};
    if (value && value->kind == VALUE_LIST && value->length == 1)
        value = value->items[0];
    for (size_t i = 0; value && value->kind == VALUE_TEXT && i < COUNT_OF(keys); i++) {
        if (!text_same_key(value->text, keys[i].name))
            continue;
        bool is_flag = text_equal(keys[i].shape, "boolean") || i == ORDER_AFTER_ALL_SUCCESS;
        READER_ERROR(reader, value, "'order' must be a mapping; write 'order: {%s: %s}'",
                     keys[i].name, is_flag ? "true" : "NAME");
        return true;
    }
    return false;
}

const Order *order_read(const Context *context, Entry entry, NameKind kind) {
    const Reader *reader = &context->reader;
    if (report_bare_order_key(reader, entry.value) || !read_mapping(reader, entry))
        return NULL;
    Entry entries[ORDER_KEY_COUNT];
    keys_match(reader, &order_keys, entry.value, entries);
    Order *order = ARENA_NEW(reader->arena, Order);
    order->place = place_of(reader->source, entry.key);
    order->first = read_bool(reader, entries[ORDER_BEFORE_ALL]);
    order->last = read_bool(reader, entries[ORDER_AFTER_ALL]);
    const Value *on_success = entries[ORDER_AFTER_ALL_SUCCESS].value;
    if (on_success && value_to_bool(on_success, &order->last_on_success))
        entries[ORDER_AFTER_ALL_SUCCESS] = (Entry){0};
    for (OrderKind i = 0; i < ORDER_KIND_COUNT; i++)
        order->named[i] = refs_read(context, entries[i], kind);
    return order;
}
