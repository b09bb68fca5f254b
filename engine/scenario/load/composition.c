#include "scenario/load/composition.h"

#include "base/text.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/resolve.h"

#include <ctype.h>
#include <string.h>

/* Whether `${name}` reads the variable of that name, and is no path, default or function. */
static bool is_plain_name(const char *name) {
    for (; *name; name++)
        if ((unsigned char)*name < 0x80 && !isalnum((unsigned char)*name) && !strchr("_-", *name))
            return false;
    return true;
}

static void add_argument(const Reader *reader, ValueVec *entries, Map *seen, const Value *name,
                         const Value *value) {
    void **mark = map_slot(seen, name->text);
    if (*mark) {
        READER_ERROR(reader, name, "the argument '%s' is given twice", name->text);
        return;
    }
    *mark = seen;
    VEC_PUSH(*entries, name);
    VEC_PUSH(*entries, value);
}

static void add_arguments(const Reader *reader, Entry item, ValueVec *entries, Map *seen) {
    const Value *map = item.value->kind == VALUE_MAP ? read_variables(reader, item) : NULL;
    for (size_t i = 0; map && i < map->length; i++)
        add_argument(reader, entries, seen, value_key_at(map, i), value_at(map, i));
    if (item.value->kind == VALUE_MAP)
        return;
    if (!value_is_scalar(item.value) || value_is_blank(item.value) ||
        !is_plain_name(item.value->text)) {
        READER_ERROR(reader, item.value,
                     "an item of '%s' must be the plain name of a variable to pass on, such as "
                     "uid, or {NAME: VALUE}",
                     item.key->text);
        return;
    }
    const char *text = arena_format(reader->arena, "${%s}", item.value->text);
    Value *reference = value_scalar(reader->arena, VALUE_TEXT, text, strlen(text));
    reference->line = item.value->line;
    reference->column = item.value->column;
    add_argument(reader, entries, seen, item.value, reference);
}

/* `[uid, {role: admin}]` becomes `{uid: "${uid}", role: admin}`. */
static const Value *read_arguments(const Reader *reader, Entry with) {
    if (!with.value || with.value->kind == VALUE_MAP || value_is_blank(with.value))
        return read_variables(reader, with);
    if (with.value->kind != VALUE_LIST) {
        report_wrong_type(reader, with, "a mapping, or a list of names such as [uid]");
        return NULL;
    }
    ValueVec entries = {0};
    Map seen = {0};
    for (size_t i = 0; i < with.value->length; i++)
        add_arguments(reader, (Entry){with.key, with.value->items[i]}, &entries, &seen);
    map_free(&seen);
    return value_finish(reader->arena, VALUE_MAP, &entries);
}

void call_read(const Context *context, Step *step, Entry call, Entry with) {
    const Reader *reader = &context->reader;
    *step = (Step){.kind = ACT_CALL,
                   .callee = NO_SCENE,
                   .definition = step->definition,
                   .act = call.key,
                   .argument = call.value,
                   .arguments = read_arguments(reader, with)};
    if (!value_is_scalar(call.value) || value_is_blank(call.value)) {
        report_wrong_type(reader, call, "the name of one scene");
        return;
    }
    RefList named = refs_read_item(context, call);
    if (!named.count)
        return;
    if (context->loading->scenario.scenes[named.items->scene].extras->row)
        READER_ERROR(reader, call.value,
                     "'%s' cannot name a matrix scene; give it 'params', and use 'for_each' here",
                     call.key->text);
    else
        step->callee = named.items->scene;
    context->loading->has_calls = true;
}

static void add_names(const Reader *reader, ValueVec *names, NameList more) {
    for (size_t i = 0; i < more.count; i++) {
        for (size_t earlier = 0; earlier < names->count; earlier++)
            if (text_equal(names->items[earlier]->text, more.items[i]->text))
                READER_ERROR(reader, more.items[i], "the parameter '%s' is listed twice",
                             more.items[i]->text);
        VEC_PUSH(*names, more.items[i]);
    }
}

static void add_param(const Reader *reader, Entry item, ValueVec *names, ValueVec *defaults) {
    if (item.value->kind != VALUE_MAP) {
        add_names(reader, names, read_variable_names(reader, item));
        return;
    }
    const Value *map = read_variables(reader, item);
    for (size_t i = 0; map && i < map->length; i++) {
        add_names(reader, names, (NameList){map->items + 2 * i, 1});
        VEC_PUSH(*defaults, value_key_at(map, i));
        VEC_PUSH(*defaults, value_at(map, i));
    }
}

void params_read(const Reader *reader, SceneExtras *extras, Entry entry) {
    enum { MOST_PARAMS = 1000 };
    if (!entry.value)
        return;
    ValueVec names = {0};
    ValueVec defaults = {0};
    if (entry.value->kind != VALUE_LIST)
        add_param(reader, entry, &names, &defaults);
    for (size_t i = 0;
         entry.value->kind == VALUE_LIST && i < entry.value->length && names.count <= MOST_PARAMS;
         i++)
        add_param(reader, (Entry){entry.key, entry.value->items[i]}, &names, &defaults);
    if (names.count > MOST_PARAMS)
        READER_ERROR(reader, entry.key, "a scene's params are past the limit of %d", MOST_PARAMS);
    extras->helper = true;
    extras->params = (NameList){ARENA_KEEP(reader->arena, names), names.count};
    extras->param_defaults = value_finish(reader->arena, VALUE_MAP, &defaults);
    VEC_FREE(names);
}

const Value *condition_read(const Reader *reader, Entry entry) {
    if (entry.value && (entry.value->kind != VALUE_MAP || !entry.value->length)) {
        report_wrong_type(reader, entry, "a mapping such as {stage: staging}, as 'assert' takes");
        return NULL;
    }
    return expect_read(reader, entry, (ResultSet){.kind = RESULTS_OF_PLUGIN});
}

const Value *for_each_read(const Reader *reader, Entry entry) {
    if (!entry.value)
        return NULL;
    if (entry.value->kind != VALUE_MAP || entry.value->length != 1) {
        report_wrong_type(reader, entry, "one name with its list, such as {user: [ann, bo]}");
        return NULL;
    }
    Entry items = {value_key_at(entry.value, 0), value_at(entry.value, 0)};
    if (items.value->kind != VALUE_LIST && !is_template(items.value))
        report_wrong_type(reader, items, "a list, or a variable that holds one");
    else if (items.value->kind == VALUE_LIST && items.value->length > LIMIT_FOR_EACH_ITEMS)
        READER_ERROR(reader, items.key, "'%s' is past the limit of %d items", entry.key->text,
                     LIMIT_FOR_EACH_ITEMS);
    return read_variables(reader, entry);
}
