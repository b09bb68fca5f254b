#include "scenario/load/composition.h"

#include "base/text.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/resolve.h"

#include <ctype.h>
#include <string.h>

void call_read(const Context *context, Step *step, Entry call, Entry with) {
    const Reader *reader = &context->reader;
    *step = (Step){.kind = ACT_CALL,
                   .callee = NO_SCENE,
                   .definition = step->definition,
                   .act = call.key,
                   .argument = call.value,
                   .arguments = read_variables_or_names(reader, with, true)};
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
