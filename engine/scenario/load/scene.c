#include "scenario/load/scene.h"

#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/composition.h"
#include "scenario/load/plugins.h"
#include "scenario/load/resolve.h"
#include "scenario/load/step.h"

#include <math.h>
#include <string.h>

/* Keys that are kept in Scene itself. */
#define SCENE_CORE_KEYS(KEY)                                                                       \
    KEY(SCENE_STEPS, "steps", "{'type': ['array', 'null'], 'items': @step}",                       \
        "Run in order until one fails")                                                            \
    KEY(SCENE_DEPENDS_ON, "depends_on", "names",                                                   \
        "Scenes that must pass first; OTHER/SCENE is another scenario's")                          \
    KEY(SCENE_FIXTURES_REQUIRED, "fixtures_required", "names",                                     \
        "Fixtures that must be up while it runs")

/* Keys that read_extras keeps in SceneExtras. */
#define SCENE_EXTRA_KEYS(KEY)                                                                      \
    KEY(SCENE_DESCRIPTION, "description", "text", "Free text")                                     \
    KEY(SCENE_TAGS, "tags", "names", "Labels for --tag and --exclude-tag")                         \
    KEY(SCENE_WHEN, "when", "names", "Tests that this assertion directly follows")                 \
    KEY(SCENE_PREPARED_BY, "prepared_by", "chains",                                                \
        "Chains of scenes to try in turn, until this scene passes")                                \
    KEY(SCENE_CLOSED_BY, "closed_by", "closer", "The scene that cleans up after this one")         \
    KEY(SCENE_PARAMS, "params", "params",                                                          \
        "The variables that `call` gives it, each a name or {NAME: DEFAULT}",                      \
        .yields_to_act = true)                                                                     \
    KEY(SCENE_EXPORT, "export", "names",                                                           \
        "The variables to hand on; default: all that it captured")                                 \
    KEY(SCENE_HELPER, "helper", "boolean", "Keeps it out of the default tests")                    \
    KEY(SCENE_DISABLED, "disabled", "text", "true or a reason; skips it and what depends on it")   \
    KEY(SCENE_REUSE, "reuse", "reuse", "Keeps its state for later runs")                           \
    KEY(SCENE_ORDER, "order", "order", "Constraints on when, and whether, it runs")                \
    KEY(SCENE_FIXTURES_SETUP, "fixtures_setup", "names", "Fixtures that it sets up")               \
    KEY(SCENE_FIXTURES_CLEANUP, "fixtures_cleanup", "names", "Fixtures that it cleans up")         \
    KEY(SCENE_RESOURCE_LOCK, "resource_lock", "names", "Scenes that share a lock never overlap")   \
    KEY(SCENE_MATRIX, "matrix", "matrix",                                                          \
        "Repeats it for each combination of values, or for each row of a list or a file")          \
    KEY(SCENE_NAMED_BY, "named_by", "names",                                                       \
        "The variables that a matrix row's name shows; default: all", .yields_to_act = true)       \
    KEY(SCENE_SCOPE, "scope", "scenario|run", "run shares this set-up between scenarios")          \
    KEY(SCENE_RUN_SERIAL, "run_serial", "boolean", "Nothing else runs beside it")                  \
    KEY(SCENE_SLOTS, "slots", "{'allOf': [@count], 'minimum': 1}",                                 \
        "How many of the jobs of -j it takes; default: 1", .yields_to_act = true)                  \
    KEY(SCENE_COST, "cost", "{'type': ['number', 'string']}",                                      \
        "Of the scenes that are ready, the costliest starts first; default: 0",                    \
        .yields_to_act = true)                                                                     \
    KEY(SCENE_DEFINED_AT, "defined_at", "text",                                                    \
        "FILE:LINE that reports show as its place, if it was generated", .yields_to_act = true)

enum {
    LAST_STEP_KEY = STEP_KEY_COUNT - 1,
    SCENE_CORE_KEYS(KEY_AS_INDEX) SCENE_EXTRA_KEYS(KEY_AS_INDEX) SCENE_KEY_COUNT
};
enum { SCENE_FIRST_EXTRA = SCENE_KEY_COUNT - KEY_COUNT_OF(SCENE_EXTRA_KEYS) };
#define SCENE_KEYS(KEY) STEP_KEYS(KEY) SCENE_CORE_KEYS(KEY) SCENE_EXTRA_KEYS(KEY)
const KeyTable scene_keys = KEY_TABLE("a scene", SCENE_KEYS);

static const char fixture_separators[] = ",;";

bool scene_has_key(const char *name) {
    size_t index = keys_find(&scene_keys, name);
    return index < SCENE_KEY_COUNT && !scene_keys.keys[index].yields_to_act;
}

/* For `closed_by` and `check`. */
static RefList read_partner(const Context *context, const Scene *scene, Entry entry) {
    RefList refs = refs_read(context, entry, NAMES_LOCAL_SCENES);
    if (refs.count == 0)
        return refs;
    const Ref *first = &refs.items[0];
    const Scene *partner = &context->loading->scenario.scenes[first->scene];
    const char *problem = NULL;
    if (refs.items[refs.count - 1].name != first->name)
        problem = "must name one scene, not several";
    else if (text_equal(partner->extras->matrix_name, first->name->text))
        problem = "cannot name a matrix scene";
    else if (partner == scene ||
             (scene->extras->row && partner->extras->matrix_name == scene->extras->matrix_name))
        problem = "cannot name the scene itself";
    if (problem)
        READER_ERROR(&context->reader, entry.value, "'%s' %s", entry.key->text, problem);
    refs.count = problem ? 0 : 1;
    return refs;
}

#define CLOSER_KEYS(KEY)                                                                           \
    KEY(CLOSER_SCENE, "scene", "names", "The scene that cleans up")                                \
    KEY(CLOSER_ALWAYS, "always", "boolean", "Runs it after a failed or killed attempt too")
enum { CLOSER_KEYS(KEY_AS_INDEX) CLOSER_KEY_COUNT };
const KeyTable closer_keys = KEY_TABLE("'closed_by'", CLOSER_KEYS);

static void read_closer(const Context *context, const Scene *scene, SceneExtras *extras,
                        Entry entry) {
    const Reader *reader = &context->reader;
    Entry entries[CLOSER_KEY_COUNT] = {[CLOSER_SCENE] = entry};
    if (entry.value && entry.value->kind == VALUE_MAP &&
        keys_match(reader, &closer_keys, entry.value, entries) &&
        value_is_blank(entries[CLOSER_SCENE].value))
        READER_ERROR(reader, entry.value, "'%s' needs 'scene', the closer's name", entry.key->text);
    extras->closed_by = read_partner(context, scene, entries[CLOSER_SCENE]);
    extras->closes_always = read_bool(reader, entries[CLOSER_ALWAYS]);
}

#define REUSE_KEYS(KEY)                                                                            \
    KEY(REUSE_TTL, "ttl", "duration", "How long the state stays good")                             \
    KEY(REUSE_INPUTS, "inputs", "names", "Files, folders and globs whose change makes it stale")   \
    KEY(REUSE_IGNORE, "ignore", "names", "Files, folders and globs whose change does not matter")  \
    KEY(REUSE_LEARN_INPUTS, "learn_inputs", "boolean",                                             \
        "Makes inputs of the project files that it reads")                                         \
    KEY(REUSE_VARS, "vars", "names", "The variables whose change makes it stale; default: all")    \
    KEY(REUSE_CHECK, "check", "names", "A scene that passes if the state is still good")
enum { REUSE_KEYS(KEY_AS_INDEX) REUSE_KEY_COUNT };
const KeyTable reuse_keys = KEY_TABLE("'reuse'", REUSE_KEYS);

static const Reuse *read_reuse(const Context *context, const Scene *scene, Entry entry) {
    const Reader *reader = &context->reader;
    bool wanted = true;
    if (!entry.value)
        return NULL;
    Entry entries[REUSE_KEY_COUNT] = {0};
    if (entry.value->kind == VALUE_MAP)
        keys_match(reader, &reuse_keys, entry.value, entries);
    else if (!value_to_bool(entry.value, &wanted))
        report_wrong_type(reader, entry, "true, false or a mapping");
    if (!wanted)
        return NULL;
    Reuse *reuse = ARENA_NEW(reader->arena, Reuse);
    reuse->place = place_of(reader->source, entry.key);
    reuse->ttl = read_time_limit(reader, entries[REUSE_TTL]);
    reuse->inputs = read_names(reader, entries[REUSE_INPUTS], "");
    reuse->ignored = read_names(reader, entries[REUSE_IGNORE], "");
    reuse->learns_inputs = read_bool(reader, entries[REUSE_LEARN_INPUTS]);
    reuse->names_vars = entries[REUSE_VARS].key != NULL;
    reuse->vars = read_variable_names(reader, entries[REUSE_VARS]);
    reuse->check = read_partner(context, scene, entries[REUSE_CHECK]);
    return reuse;
}

/* `prepared_by: "a, b"` has one chain a name; a matrix scene's rows stay in one chain. */
static void read_named_chains(const Context *context, SceneExtras *extras, Entry entry) {
    RefList refs = refs_read(context, entry, NAMES_LOCAL_SCENES);
    extras->chains = ARENA_ARRAY(context->reader.arena, RefList, refs.count);
    for (size_t i = 0; i < refs.count; i++) {
        if (i == 0 || refs.items[i].name != refs.items[i - 1].name)
            extras->chains[extras->chain_count++].items = &refs.items[i];
        extras->chains[extras->chain_count - 1].count++;
    }
}

/* Names with no brackets of their own are alternatives, but are often meant as one chain. */
static void warn_of_flat_chains(const Reader *reader, const SceneExtras *extras, Entry entry) {
    if (extras->chain_count < 2)
        return;
    for (size_t i = 0; i < extras->chain_count; i++) {
        RefList chain = extras->chains[i];
        if (!chain.count || chain.items[0].name != chain.items[chain.count - 1].name ||
            (entry.value->kind == VALUE_LIST && !value_is_scalar(entry.value->items[i])))
            return;
    }
    Buffer together = {0};
    Buffer apart = {0};
    for (size_t i = 0; i < extras->chain_count; i++) {
        const char *name = extras->chains[i].items[0].name->text;
        buffer_format(&together, "%s%s", i ? ", " : "", name);
        buffer_format(&apart, "%s[%s]", i ? ", " : "", name);
    }
    READER_WARNING(reader, entry.value,
                   "these are alternatives, each tried only if the one before did not help; write "
                   "[[%s]] for one chain, or [%s] if that is meant",
                   together.data, apart.data);
    buffer_free(&together);
    buffer_free(&apart);
}

static void read_chains(const Context *context, SceneExtras *extras, Entry entry) {
    const Value *list = entry.value;
    if (!list)
        return;
    if (list->kind != VALUE_LIST) {
        read_named_chains(context, extras, entry);
        return;
    }
    extras->chain_count = list->length;
    extras->chains = ARENA_ARRAY(context->reader.arena, RefList, list->length);
    for (size_t i = 0; i < list->length; i++)
        extras->chains[i] = refs_read_item(context, (Entry){entry.key, list->items[i]});
}

static bool read_run_scope(const Reader *reader, Entry entry) {
    const char *scope = read_text(reader, entry);
    if (!scope || text_same_key(scope, "scenario"))
        return false;
    if (!text_same_key(scope, "run"))
        report_wrong_type(reader, entry, "'scenario' or 'run'");
    return true;
}

static int32_t read_slots(const Reader *reader, Entry entry) {
    int64_t slots = 0;
    if (entry.value && (!value_to_integer(entry.value, &slots) || slots < 1))
        report_wrong_type(reader, entry, "a whole number above 0");
    return slots < 1 ? 0 : slots > INT32_MAX ? INT32_MAX : (int32_t)slots;
}

static double read_cost(const Reader *reader, Entry entry) {
    if (!entry.value)
        return 0;
    char *end = NULL;
    double cost = value_is_scalar(entry.value) ? strtod(entry.value->text, &end) : 0;
    if (end && end != entry.value->text && !*end && isfinite(cost))
        return cost;
    report_wrong_type(reader, entry, "a number");
    return 0;
}

static void read_origin(const Reader *reader, SceneExtras *extras, Entry entry) {
    const char *text = read_text(reader, entry);
    if (!text)
        return;
    const char *colon = strrchr(text, ':');
    char *end = NULL;
    long line = colon && colon > text ? strtol(colon + 1, &end, 10) : 0;
    if (line < 1 || line > INT32_MAX || *end) {
        report_wrong_type(reader, entry, "FILE:LINE");
        return;
    }
    extras->origin_file = arena_text(reader->arena, text, (size_t)(colon - text));
    extras->origin_line = (int32_t)line;
}

static bool has_extras(const Entry *entries) {
    for (size_t i = SCENE_FIRST_EXTRA; i < SCENE_KEY_COUNT; i++)
        if (entries[i].key)
            return true;
    for (size_t i = STEP_FIRST_SHARED; i < STEP_KEY_COUNT; i++)
        if (entries[i].key)
            return true;
    return false;
}

static SceneExtras read_extras(const Context *context, const Scene *scene, const Entry *entries) {
    const Reader *reader = &context->reader;
    SceneExtras extras = {0};
    extras.description = read_text(reader, entries[SCENE_DESCRIPTION]);
    extras.disabled = read_disabled(reader, entries[SCENE_DISABLED]);
    extras.tags = read_literal_names(reader, entries[SCENE_TAGS], ",");
    extras.when = refs_read(context, entries[SCENE_WHEN], NAMES_LOCAL_SCENES);
    read_closer(context, scene, &extras, entries[SCENE_CLOSED_BY]);
    read_chains(context, &extras, entries[SCENE_PREPARED_BY]);
    warn_of_flat_chains(reader, &extras, entries[SCENE_PREPARED_BY]);
    extras.narrows_exports = entries[SCENE_EXPORT].key != NULL;
    extras.exports = read_variable_names(reader, entries[SCENE_EXPORT]);
    extras.helper = read_bool(reader, entries[SCENE_HELPER]);
    params_read(reader, &extras, entries[SCENE_PARAMS]);
    if (entries[SCENE_NAMED_BY].key && !entries[SCENE_MATRIX].key)
        READER_ERROR(reader, entries[SCENE_NAMED_BY].key, "'named_by' needs a 'matrix' beside it");
    extras.condition = condition_read(reader, entries[STEP_IF]);
    extras.run_serial = read_bool(reader, entries[SCENE_RUN_SERIAL]);
    extras.slots = read_slots(reader, entries[SCENE_SLOTS]);
    extras.cost = read_cost(reader, entries[SCENE_COST]);
    read_origin(reader, &extras, entries[SCENE_DEFINED_AT]);
    extras.run_scoped = read_run_scope(reader, entries[SCENE_SCOPE]);
    extras.timeout = read_time_limit(reader, entries[STEP_TIMEOUT]);
    extras.retry = read_retry(reader, entries[STEP_RETRY]);
    extras.reuse = read_reuse(context, scene, entries[SCENE_REUSE]);
    /* File events name no process, so another slot's writes would pass for the scene's own. */
    extras.run_serial |= extras.reuse && extras.reuse->learns_inputs;
    extras.order = order_read(context, entries[SCENE_ORDER], NAMES_LOCAL_SCENES);
    extras.fixtures_setup =
        read_literal_names(reader, entries[SCENE_FIXTURES_SETUP], fixture_separators);
    extras.fixtures_cleanup =
        read_literal_names(reader, entries[SCENE_FIXTURES_CLEANUP], fixture_separators);
    extras.locks = read_literal_names(reader, entries[SCENE_RESOURCE_LOCK], fixture_separators);
    return extras;
}

/* A matrix row has had an instance of its own since it was declared, and keeps its variables. */
static void set_extras(Arena *arena, Scene *scene, SceneExtras extras) {
    extras.row = scene->extras->row;
    extras.matrix_name = scene->extras->matrix_name;
    SceneExtras *kept = extras.row ? (SceneExtras *)scene->extras : ARENA_NEW(arena, SceneExtras);
    *kept = extras;
    scene->extras = kept;
}

static void define_scene(const Context *context, Scene *scene) {
    const Reader *reader = &context->reader;
    Entry entries[SCENE_KEY_COUNT];
    ActKeys act = act_keys_make(context);
    bool understood = keys_match_with(reader, &scene_keys, scene->definition, entries, &act.others);
    steps_read(&act, scene, entries[SCENE_STEPS], entries, understood);
    scene->depends_on = refs_read(context, entries[SCENE_DEPENDS_ON], NAMES_ANY_SCENES);
    scene->fixtures_required =
        read_literal_names(reader, entries[SCENE_FIXTURES_REQUIRED], fixture_separators);
    if (has_extras(entries))
        set_extras(reader->arena, scene, read_extras(context, scene, entries));
}

static void define_row_like(Arena *arena, Scene *row, const Scene *model) {
    row->steps = model->steps;
    row->step_count = model->step_count;
    row->depends_on = model->depends_on;
    row->fixtures_required = model->fixtures_required;
    set_extras(arena, row, *model->extras);
}

static size_t count_nodes(const Value *value) {
    size_t items = value_is_scalar(value) ? 0 : value->length;
    size_t nodes = 1 + (value->kind == VALUE_MAP ? items : 0);
    for (size_t i = 0; i < items; i++)
        nodes += count_nodes(value->kind == VALUE_MAP ? value_at(value, i) : value->items[i]);
    return nodes;
}

/* Each includer reads a scene anew. Scenes of ordinary size are bounded by their own limit. */
static bool fits_once_more(const Context *context, const Scene *scene) {
    enum { ORDINARY_NODES = 50 };
    if (scene->library == context->loading->scenario.library)
        return true;
    size_t nodes = count_nodes(scene->definition);
    return nodes <= ORDINARY_NODES || reader_count_nodes(&context->reader, scene->definition,
                                                         context->reader.added_nodes, nodes);
}

void scenes_define(Loader *loader, LoadingScenario *loading) {
    for (size_t i = 0; i < loading->scenario.scene_count && !loader->halted; i++) {
        Scene *scene = &loading->scenario.scenes[i];
        Context context = loader_context(loader, loading, scene->library);
        if (i + MAP_LEAD < loading->scenario.scene_count) /* scenes mostly name their neighbours */
            map_expect(&loading->scenario.scenes_by_name, scene[MAP_LEAD].name);
        if (scene_repeats_previous(&loading->scenario, i))
            define_row_like(loader->arena, scene, scene - 1);
        else if (fits_once_more(&context, scene))
            define_scene(&context, scene);
        else
            loader->halted = true;
    }
}
