#include "scenario/load/defaults.h"

#include "base/files.h"
#include "base/text.h"
#include "scenario/json_schema/openapi.h"
#include "scenario/keys/act_options.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/document.h"
#include "scenario/load/step.h"
#include "scenario/model/act.h"
#include "scenario/text/reference.h"

#include <string.h>
#include <strings.h>

/* The mapping that is being merged. */
typedef struct Within {
    Arena *arena;
    const Act *act;     /* NULL if no key here is declared */
    const char *prefix; /* of the names of the options in it */
    unsigned flags;     /* of the option that it is */
} Within;

static const Declared *find_declared(Within within, const char *key) {
    for (size_t i = 0; within.act && i < within.act->options.count; i++) {
        const Declared *option = &within.act->options.items[i];
        if (text_starts_with(option->name, within.prefix) &&
            text_equal(option->name + strlen(within.prefix), key))
            return option;
    }
    return NULL;
}

static const Value *find_value(const Value *map, const char *key, unsigned flags) {
    for (size_t i = 0; (flags & INSDOG_ANY_CASE) && i < map->length; i++)
        if (strcasecmp(value_key_at(map, i)->text, key) == 0)
            return value_at(map, i);
    return value_get(map, key);
}

/* An empty text is a value like any other. */
static bool is_null(const Value *value) {
    return value_is_blank(value) && (value->kind == VALUE_NULL || value->length);
}

static bool removes(const Value *over, const Value *under) {
    return under && is_null(over) && !is_null(under);
}

/* The option that stands for the key's choice, or NULL if the key excludes nothing. */
static const Declared *choice_of(Within within, const char *key) {
    const Declared *option = find_declared(within, key);
    while (option && (option->flags & INSDOG_WITH_PREVIOUS) && option > within.act->options.items)
        option--;
    return option && (option->flags & (INSDOG_ONE_OF | INSDOG_ALTERNATIVE)) ? option : NULL;
}

static bool is_excluded(Within within, const char *key, const Value *under, const Value *over) {
    const Declared *choice = choice_of(within, key);
    for (size_t i = 0; choice && i < over->length; i++) {
        const char *given = value_key_at(over, i)->text;
        const Declared *other = choice_of(within, given);
        if (other && other != choice &&
            (other->flags & choice->flags & (INSDOG_ONE_OF | INSDOG_ALTERNATIVE)) &&
            !removes(value_at(over, i), value_get(under, given)))
            return true;
    }
    return false;
}

static Within enter(Within within, const char *key) {
    const Declared *option = find_declared(within, key);
    if (!option)
        return (Within){.arena = within.arena};
    return (Within){within.arena, within.act, arena_format(within.arena, "%s.", option->name),
                    option->flags};
}

static void add_entry(ValueVec *entries, const Value *key, const Value *value) {
    VEC_PUSH(*entries, key);
    VEC_PUSH(*entries, value);
}

static const Value *merge(Within within, const Value *under, const Value *over) {
    if (!under || under->kind != VALUE_MAP || over->kind != VALUE_MAP)
        return over;
    ValueVec entries = {0};
    for (size_t i = 0; i < over->length; i++) {
        const Value *key = value_key_at(over, i);
        const Value *fallback = find_value(under, key->text, within.flags);
        /* An act that gets its defaults apart may have further ones for a null to remove. */
        bool keeps_null =
            (within.flags & INSDOG_DEFAULT_APART) && !find_declared(within, key->text);
        if (keeps_null || !removes(value_at(over, i), fallback))
            add_entry(&entries, key, merge(enter(within, key->text), fallback, value_at(over, i)));
    }
    for (size_t i = 0; i < under->length; i++) {
        const Value *key = value_key_at(under, i);
        if (!find_value(over, key->text, within.flags) &&
            !is_excluded(within, key->text, under, over))
            add_entry(&entries, key, value_at(under, i));
    }
    Value *merged = value_collection(within.arena, VALUE_MAP, entries.items, entries.count);
    merged->line = over->line;
    merged->column = over->column;
    VEC_FREE(entries);
    return merged;
}

/* Mappings merge by key, a null removes a default, and anything else in `over` wins. `act` is NULL
 * if the options are not a plugin's. */
static const Value *options_merge(Arena *arena, const Act *act, const Value *under,
                                  const Value *over) {
    return merge((Within){arena, act, "", 0}, under, over);
}

/* The entries of `map` whose keys `own` has, or else those whose keys it lacks. */
static const Value *part_of(Arena *arena, const Value *map, const Value *own, bool is_own) {
    ValueVec entries = {0};
    for (size_t i = 0; i < map->length; i++)
        if ((value_get(own, value_key_at(map, i)->text) != NULL) == is_own)
            add_entry(&entries, value_key_at(map, i), value_at(map, i));
    return value_finish(arena, VALUE_MAP, &entries);
}

/* Returns `merged` with what `own` did not give of each INSDOG_DEFAULT_APART option moved into the
 * option `defaults`. */
static const Value *options_set_apart(Arena *arena, const Act *act, const Value *merged,
                                      const Value *defaults, const Value *own) {
    ValueVec kept = {0};
    ValueVec apart = {0};
    for (const Declared *option = act->options.items;
         option < act->options.items + act->options.count; option++) {
        const Value *value = value_get(merged, option->name);
        const Value *given = value_get(own, option->name);
        const Value *fallback = value_get(defaults, option->name);
        if (!(option->flags & INSDOG_DEFAULT_APART) || !fallback) {
            value_put(arena, &kept, option->name, value);
        } else if (value && given && given->kind == VALUE_MAP && fallback->kind == VALUE_MAP) {
            value_put(arena, &kept, option->name, part_of(arena, value, given, true));
            value_put(arena, &apart, option->name, part_of(arena, value, given, false));
        } else {
            value_put(arena, &kept, option->name, given ? value : NULL);
            if (value || (option->flags & INSDOG_SCALAR))
                value_put(arena, &apart, option->name, fallback);
        }
    }
    if (!apart.count) {
        VEC_FREE(kept);
        return merged;
    }
    value_put(arena, &kept, "defaults", value_finish(arena, VALUE_MAP, &apart));
    return value_finish(arena, VALUE_MAP, &kept);
}

#define COMMAND_DEFAULT_KEYS(KEY)                                                                  \
    KEY(DEFAULT_ENV, "env", "variables", "Further environment variables for each command")         \
    KEY(DEFAULT_CWD, "cwd", "text", "The folder of each command")                                  \
    KEY(DEFAULT_SHELL, "shell", "{'anyOf': [@command, {'type': 'null'}]}",                         \
        "Used instead of /bin/sh")
enum { COMMAND_DEFAULT_KEYS(KEY_AS_INDEX) DEFAULT_KEY_COUNT };
const KeyTable command_default_keys = KEY_TABLE("a command's defaults", COMMAND_DEFAULT_KEYS);

static const Value *read_command_defaults(const Reader *reader, Entry entry) {
    Entry entries[DEFAULT_KEY_COUNT];
    keys_match(reader, &command_default_keys, entry.value, entries);
    read_variables(reader, entries[DEFAULT_ENV]);
    read_text(reader, entries[DEFAULT_CWD]);
    if (!value_is_blank(entries[DEFAULT_SHELL].value))
        command_check(reader, entries[DEFAULT_SHELL]);
    ValueVec options = {0};
    for (size_t i = 0; i < DEFAULT_KEY_COUNT; i++)
        value_put(reader->arena, &options, command_default_keys.keys[i].name, entries[i].value);
    return value_finish(reader->arena, VALUE_MAP, &options);
}

/* Checks the OpenAPI document that the options name, unless another step has named it. */
static void check_openapi_option(const Context *context, const Act *act, const Value *options) {
    const Reader *reader = &context->reader;
    const Value *file = value_get(options, OPENAPI_OPTION);
    if (!(act->flags & INSDOG_OPENAPI) || value_is_blank(file) || holds_template(file))
        return;
    if (file->kind != VALUE_TEXT) {
        READER_ERROR(reader, file, "'" OPENAPI_OPTION "' must name a file, or be null");
        return;
    }
    void **seen = map_slot(&context->loader->openapi_files,
                           path_join(reader->arena, reader->source->folder, file->text));
    if (!*seen)
        openapi_check(reader, file);
    *seen = map_number(1);
}

/* Adds the act's name and its options to `read`, unless they have a mistake. */
static void read_act(const Context *context, Entry entry, ValueVec *read) {
    const Reader *reader = &context->reader;
    const KeyTable commands = {"'defaults'", step_keys.keys, STEP_START + 1, false};
    const Value *alone[] = {entry.key, entry.value};
    size_t errors_before = reader->diagnostics->error_count;
    Entry entries[STEP_START + 1];
    ActKeys act = act_keys_make(context);
    keys_match_with(reader, &commands, value_collection(reader->arena, VALUE_MAP, alone, 2),
                    entries, &act.others);
    size_t command = keys_find(&commands, entry.key->text);
    if (!act.act && command == commands.count)
        return;
    const char *name = act.act ? act.act->name : commands.keys[command].name;
    const Value *options = act.act ? act_options_read_some(reader, act.act, entry)
                                   : read_command_defaults(reader, entry);
    if (act.act)
        check_openapi_option(context, act.act, options);
    for (size_t i = 0; i < read->count; i += 2)
        if (text_equal(read->items[i]->text, name))
            READER_ERROR(reader, entry.key, "'defaults' has '%s' twice", name);
    if (reader->diagnostics->error_count == errors_before)
        value_put(reader->arena, read, name, value_is_blank(entry.value) ? value_null() : options);
}

void defaults_read(Loader *loader, LoadingScenario *loading) {
    const Library *own = loading->scenario.library;
    for (size_t i = 0; i < own->layer_count; i++) {
        const Library *layer = own->layers[i];
        Document *document = &document_of(layer)->file->documents[layer->document];
        if (document->library.defaults || !document->entries[TOP_DEFAULTS].key)
            continue;
        Context context = loader_context(loader, loading, layer);
        const Value *map = read_mapping(&context.reader, document->entries[TOP_DEFAULTS]);
        ValueVec read = {0};
        for (size_t at = 0; map && at < map->length; at++)
            read_act(&context, (Entry){value_key_at(map, at), value_at(map, at)}, &read);
        document->library.defaults = value_finish(loader->arena, VALUE_MAP, &read);
    }
}

/* A message takes its file from the scene, so a default from another file gets the step's line. */
static const Value *copy_to_place(Arena *arena, const Value *value, const Value *place,
                                  size_t *nodes) {
    Value *copy = arena_copy(arena, value, sizeof *value);
    copy->line = place->line;
    copy->column = place->column;
    ++*nodes;
    if (value_is_scalar(value))
        return copy;
    size_t count = value_slot_count(value);
    const Value **items = ARENA_ARRAY(arena, const Value *, count);
    for (size_t i = 0; i < count; i++)
        items[i] = copy_to_place(arena, value->items[i], place, nodes);
    copy->items = items;
    return copy;
}

/* The defaults that the step's file has or includes for its act, or NULL. */
static const Value *defaults_of(const Context *context, const Step *step, const char *name) {
    enum { ORDINARY_NODES = 50 };
    const Reader *reader = &context->reader;
    const Value *merged = NULL;
    for (size_t i = 0; i < context->library->layer_count; i++) {
        const Value *own = value_get(context->library->layers[i]->defaults, name);
        if (own)
            merged = options_merge(reader->arena, step->declared, merged, own);
    }
    if (!merged || merged->kind != VALUE_MAP || !merged->length || context->loader->halted)
        return NULL;
    size_t nodes = 0;
    merged = copy_to_place(reader->arena, merged, step->act, &nodes);
    if (nodes > ORDINARY_NODES)
        context->loader->halted |=
            !reader_count_nodes(reader, step->act, reader->added_nodes, nodes);
    return merged;
}

/* Gives a mapping in the place of `written`, and frees the entries. */
static const Value *rewrite(Arena *arena, const Value *written, ValueVec *entries) {
    Value *map = value_collection(arena, VALUE_MAP, entries->items, entries->count);
    map->line = written->line;
    map->column = written->column;
    VEC_FREE(*entries);
    return map;
}

void defaults_fill_command(const Context *context, Step *step) {
    Arena *arena = context->reader.arena;
    const Value *defaults = defaults_of(context, step, step->kind == ACT_RUN ? "run" : "start");
    if (!defaults)
        return;
    const Value *written = step->definition;
    ValueVec own = {0};
    for (size_t i = 0; i < DEFAULT_KEY_COUNT; i++) {
        const char *name = command_default_keys.keys[i].name;
        value_put(arena, &own, name, value_get_option(written, name));
    }
    step->with_defaults = options_merge(arena, NULL, defaults, rewrite(arena, written, &own));
    ValueVec entries = {0};
    for (size_t i = 0; i < written->length; i++) {
        if (keys_find(&command_default_keys, value_key_at(written, i)->text) < DEFAULT_KEY_COUNT)
            continue;
        VEC_PUSH(entries, value_key_at(written, i));
        VEC_PUSH(entries, value_at(written, i));
    }
    for (size_t i = 0; i < step->with_defaults->length; i++)
        if (!value_is_blank(value_at(step->with_defaults, i)))
            value_put(arena, &entries, value_key_at(step->with_defaults, i)->text,
                      value_at(step->with_defaults, i));
    step->definition = rewrite(arena, written, &entries);
}

/* A document that a default names is found from the default's file. Returns the options with the
 * way there, which is relative so that it is the same in every checkout. */
static const Value *add_openapi_folder(const Context *context, const Act *act,
                                       const Value *options) {
    Arena *arena = context->reader.arena;
    const char *own = context->reader.source->folder;
    const char *folder = own;
    for (size_t i = 0; i < context->library->layer_count; i++) {
        const Library *layer = context->library->layers[i];
        if (value_get(value_get(layer->defaults, act->name), OPENAPI_OPTION))
            folder = layer->source->folder;
    }
    if (text_equal(folder, own) || !value_get(options, OPENAPI_OPTION))
        return options;
    ValueVec entries = {0};
    for (size_t i = 0; i < options->length; i++)
        add_entry(&entries, value_key_at(options, i), value_at(options, i));
    const char *way = path_between(arena, own, arena_format(arena, "%s/.", folder));
    value_put(arena, &entries, OPENAPI_FOLDER_OPTION, value_text(arena, way));
    return rewrite(arena, options, &entries);
}

void defaults_fill_options(const ActKeys *act, Step *step) {
    const Reader *reader = &act->context->reader;
    const Value *defaults = defaults_of(act->context, step, act->act->name);
    if (!defaults) {
        step->argument = act_options_read(reader, act->act, act->entry, &step->opens);
        check_openapi_option(act->context, act->act, step->argument);
        return;
    }
    size_t errors_before = reader->diagnostics->error_count;
    const Value *own = step->argument = act_options_read_some(reader, act->act, act->entry);
    if (reader->diagnostics->error_count > errors_before)
        return;
    check_openapi_option(act->context, act->act, own);
    Entry merged = {act->entry.key, options_merge(reader->arena, act->act, defaults, own)};
    const Value *options = act_options_read(reader, act->act, merged, &step->opens);
    step->argument = options_set_apart(reader->arena, act->act, options, defaults, own);
    if ((act->act->flags & INSDOG_OPENAPI) && !value_get(own, OPENAPI_OPTION))
        step->argument = add_openapi_folder(act->context, act->act, step->argument);
    step->with_defaults = step->argument;
}

void defaults_note_in_definition(Arena *arena, Scene *scene) {
    ValueVec taken = {0};
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].with_defaults)
            VEC_PUSH(taken, scene->steps[i].with_defaults);
    if (!taken.count)
        return;
    ValueVec entries = {0};
    for (size_t i = 0; i < (size_t)scene->definition->length * 2; i++)
        VEC_PUSH(entries, scene->definition->items[i]);
    value_put(arena, &entries, "defaults", value_finish(arena, VALUE_LIST, &taken));
    scene->definition = rewrite(arena, scene->definition, &entries);
}
