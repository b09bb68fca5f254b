#include "cli/import/scenario.h"

#include "base/text.h"
#include "base/value.h"
#include "cli/import/listing.h"
#include "cli/import/step.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

/* A scenario, its scenes and each scene are blocks; what is deeper may be on one line. */
enum { FIRST_INLINE_DEPTH = 3, WIDEST_INLINE = 72 };

static int add_output(void *out, unsigned char *bytes, size_t length) {
    buffer_add(out, bytes, length);
    return 1;
}

/* Whether any reader of YAML could take the text for something else if it had no quotes. The
 * emitter itself quotes what would break the syntax. */
static bool needs_quotes(const Value *value) {
    bool truth = false;
    if (value->kind != VALUE_TEXT || value->style == VALUE_PLAIN)
        return false;
    return value_kind_of_plain(value->text, value->length) != VALUE_TEXT ||
           value_to_bool(value, &truth) || isdigit((unsigned char)value->text[0]) ||
           strchr("~<=", value->text[0]);
}

static bool emit_scalar(yaml_emitter_t *emitter, const Value *value) {
    yaml_event_t event;
    yaml_scalar_style_t style = YAML_PLAIN_SCALAR_STYLE;
    if (strchr(value->text, '\n'))
        style = YAML_DOUBLE_QUOTED_SCALAR_STYLE;
    else if (needs_quotes(value))
        style = YAML_SINGLE_QUOTED_SCALAR_STYLE;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)value->text,
                                        (int)value->length, 1, 1, style) &&
           yaml_emitter_emit(emitter, &event);
}

static size_t slot_count(const Value *collection) {
    return (size_t)collection->length * (collection->kind == VALUE_MAP ? 2 : 1);
}

static size_t width_on_one_line(const Value *value) {
    size_t width = value_is_scalar(value) ? value->length : 0;
    for (size_t i = 0; !value_is_scalar(value) && i < slot_count(value); i++)
        width += width_on_one_line(value->items[i]) + strlen(", ");
    return width;
}

static bool emit_value(yaml_emitter_t *emitter, const Value *value, int depth) {
    if (value_is_scalar(value))
        return emit_scalar(emitter, value);
    bool is_map = value->kind == VALUE_MAP;
    bool is_inline = depth >= FIRST_INLINE_DEPTH && width_on_one_line(value) <= WIDEST_INLINE;
    yaml_event_t event;
    if (is_map)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, is_inline ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                             is_inline ? YAML_FLOW_SEQUENCE_STYLE
                                                       : YAML_BLOCK_SEQUENCE_STYLE);
    bool is_written = yaml_emitter_emit(emitter, &event);
    for (size_t i = 0; is_written && i < slot_count(value); i++)
        is_written = emit_value(emitter, value->items[i], depth + 1);
    if (is_map)
        yaml_mapping_end_event_initialize(&event);
    else
        yaml_sequence_end_event_initialize(&event);
    return is_written && yaml_emitter_emit(emitter, &event);
}

/* Writes YAML for people to read and edit: what is short stays on one line. False if the value
 * cannot be written. */
static bool write_yaml(Buffer *out, const Value *document) {
    yaml_emitter_t emitter;
    yaml_event_t event;
    if (!yaml_emitter_initialize(&emitter))
        return false;
    yaml_emitter_set_output(&emitter, add_output, out);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    bool is_written = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                      yaml_emitter_emit(&emitter, &event) &&
                      yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
                      yaml_emitter_emit(&emitter, &event) && emit_value(&emitter, document, 0) &&
                      yaml_document_end_event_initialize(&event, 1) &&
                      yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return is_written;
}

static const char *const kept_properties[] = {"ATTACHED_FILES",
                                              "ATTACHED_FILES_ON_FAIL",
                                              "COST",
                                              "DEPENDS",
                                              "DISABLED",
                                              "ENVIRONMENT",
                                              "ENVIRONMENT_MODIFICATION",
                                              "FAIL_REGULAR_EXPRESSION",
                                              "FIXTURES_CLEANUP",
                                              "FIXTURES_REQUIRED",
                                              "FIXTURES_SETUP",
                                              "LABELS",
                                              "PASS_REGULAR_EXPRESSION",
                                              "PROCESSORS",
                                              "REQUIRED_FILES",
                                              "RESOURCE_LOCK",
                                              "RUN_SERIAL",
                                              "SKIP_REGULAR_EXPRESSION",
                                              "SKIP_RETURN_CODE",
                                              "TIMEOUT",
                                              "TIMEOUT_AFTER_MATCH",
                                              "WILL_FAIL",
                                              "WORKING_DIRECTORY"};

typedef struct Test {
    const Value *listed;
    const char *name;
    const Value *scene_name;
    const struct Test *latest_follower; /* whose `after` has it already */
} Test;

typedef struct Converter {
    const Import *import;
    Arena *arena;
    Map by_name;       /* CTest's name -> the first Test that has it, which is what DEPENDS means */
    Map by_scene_name; /* the names that are taken */
} Converter;

static const char *without_control_characters(Arena *arena, const char *name) {
    Buffer clean = {0};
    for (size_t size = 0; *name; name += size ? size : 1) {
        uint32_t code = 0;
        size = utf8_decode(name, strnlen(name, 4), &code);
        if (code < ' ' || (code >= 0x7F && code < 0xA0))
            buffer_add_char(&clean, '_');
        else
            buffer_add(&clean, name, size);
    }
    return clean.length ? buffer_finish(&clean, arena) : "unnamed";
}

static void name_scene(Converter *converter, Test *test) {
    const char *base = without_control_characters(converter->arena, test->name);
    const char *name = base;
    bool is_first = map_get(&converter->by_name, test->name) == test;
    if (!is_first || !text_equal(base, test->name)) {
        for (size_t number = 2;
             map_get(&converter->by_name, name) || map_get(&converter->by_scene_name, name);
             number++)
            name = arena_format(converter->arena, "%s#%zu", base, number);
        *map_slot(&converter->by_scene_name, name) = test;
        command_warn(converter->import->invocation,
                     "the test '%s' becomes the scene '%s', since %s", test->name, name,
                     is_first ? "a scene cannot have its name" : "its name is taken");
    }
    test->scene_name = value_text(converter->arena, name);
}

static bool share_fixture(const Test *one, const char *its_role, const Test *other,
                          const char *other_role) {
    NameList left = ctest_property_list(one->listed, its_role);
    NameList right = ctest_property_list(other->listed, other_role);
    for (size_t i = 0; i < left.count; i++)
        for (size_t j = 0; j < right.count; j++)
            if (text_equal(left.items[i]->text, right.items[j]->text))
                return true;
    return false;
}

/* CTest lists the order that follows from fixtures under DEPENDS too. */
static bool follows_by_fixture(const Test *test, const Test *earlier) {
    return share_fixture(test, "FIXTURES_REQUIRED", earlier, "FIXTURES_SETUP") ||
           share_fixture(test, "FIXTURES_CLEANUP", earlier, "FIXTURES_REQUIRED") ||
           share_fixture(test, "FIXTURES_CLEANUP", earlier, "FIXTURES_SETUP");
}

static const Value *convert_order(Converter *converter, const Test *test) {
    NameList names = ctest_property_list(test->listed, "DEPENDS");
    ValueVec after = {0};
    for (size_t i = 0; i < names.count; i++) {
        Test *earlier = map_get(&converter->by_name, names.items[i]->text);
        if (!earlier && converter->import->choosing.count)
            continue; /* the name may be that of a test which was not chosen */
        if (!earlier) {
            command_warn(converter->import->invocation,
                         "'%s': DEPENDS names '%s', which is no test; left out", test->name,
                         names.items[i]->text);
        } else if (earlier->latest_follower != test && !follows_by_fixture(test, earlier)) {
            earlier->latest_follower = test;
            VEC_PUSH(after, earlier->scene_name);
        }
    }
    if (!after.count)
        return NULL;
    return import_pair(converter->arena, "after",
                       value_finish(converter->arena, VALUE_LIST, &after));
}

static const Value *convert_timeout(const Converter *converter, const Test *test) {
    const char *own = ctest_property_text(test->listed, "TIMEOUT");
    const char *text = own ? own : converter->import->default_timeout;
    double seconds = text ? strtod(text, NULL) : -1;
    if (seconds < 0 || (!own && seconds == 0))
        return NULL;
    return import_duration(converter->arena, seconds);
}

static const Value *convert_scene(Converter *converter, const Test *test) {
    static const char *const lists[][2] = {{"LABELS", "tags"},
                                           {"FIXTURES_SETUP", "fixtures_setup"},
                                           {"FIXTURES_REQUIRED", "fixtures_required"},
                                           {"FIXTURES_CLEANUP", "fixtures_cleanup"},
                                           {"RESOURCE_LOCK", "resource_lock"}};
    Arena *arena = converter->arena;
    ValueVec scene = {0};
    value_put(arena, &scene, "defined_at", value_get(test->listed, "defined_at"));
    if (ctest_property_is_on(test->listed, "DISABLED"))
        value_put(arena, &scene, "disabled", value_bool(true));
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (ctest_property_list(test->listed, lists[i][0]).count)
            value_put(arena, &scene, lists[i][1], ctest_property(test->listed, lists[i][0]));
    if (ctest_property_is_on(test->listed, "RUN_SERIAL"))
        value_put(arena, &scene, "run_serial", value_bool(true));
    const Value *processors = ctest_property(test->listed, "PROCESSORS");
    int64_t slots = 0;
    if (processors && value_to_integer(processors, &slots) && slots > 1)
        value_put(arena, &scene, "slots", processors);
    value_put(arena, &scene, "cost", ctest_property(test->listed, "COST"));
    value_put(arena, &scene, "order", convert_order(converter, test));
    value_put(arena, &scene, "timeout", convert_timeout(converter, test));
    import_step(converter->import, test->listed, &scene);
    return value_finish(arena, VALUE_MAP, &scene);
}

static void warn_of_lost_property(const Import *import, const char *property, size_t first) {
    const Value *tests = import->tests;
    size_t others = 0;
    for (size_t i = first + 1; i < tests->length; i++)
        others += ctest_property(tests->items[i], property) != NULL;
    command_warn(import->invocation, "the property %s is not imported; it is set on '%s'%s",
                 property, value_get_text(tests->items[first], "name"),
                 others ? arena_format(&import->invocation->arena, " and %zu more", others) : "");
}

/* Once a property, however many tests have it. */
static void warn_of_lost_properties(const Import *import) {
    Map known = {0};
    for (size_t i = 0; i < COUNT_OF(kept_properties); i++)
        *map_slot(&known, kept_properties[i]) = &known;
    for (size_t i = 0; i < import->tests->length; i++) {
        const Value *properties = value_get(import->tests->items[i], "properties");
        for (size_t j = 0; properties && j < properties->length; j++) {
            const char *property = value_get_text(properties->items[j], "name");
            if (!map_get(&known, property))
                warn_of_lost_property(import, property, i);
            *map_slot(&known, property) = &known;
        }
    }
    map_free(&known);
}

/* Adds a scene that runs CTestCustom's commands, and returns its name; NULL if there are none. */
static const Value *add_hook(const Converter *converter, ValueVec *scenes, const char *name,
                             const Value *commands) {
    Arena *arena = converter->arena;
    if (!commands || !commands->length)
        return NULL;
    while (map_get(&converter->by_scene_name, name) || map_get(&converter->by_name, name))
        name = arena_format(arena, "%s_", name);
    ValueVec steps = {0};
    for (size_t i = 0; i < commands->length; i++) {
        ValueVec words = {0};
        ValueVec step = {0};
        for (size_t at = 0; at < commands->items[i]->length; at++)
            VEC_PUSH(words, import_literal(arena, commands->items[i]->items[at]->text));
        value_put(arena, &step, "run", value_finish(arena, VALUE_LIST, &words));
        value_put(arena, &step, "cwd", import_literal(arena, converter->import->build));
        VEC_PUSH(steps, value_finish(arena, VALUE_MAP, &step));
    }
    value_put(arena, scenes, name,
              import_pair(arena, "steps", value_finish(arena, VALUE_LIST, &steps)));
    return value_text(arena, name);
}

static const Value *make_scenario(const Converter *converter, const Value *main_list,
                                  ValueVec *scenes) {
    const Import *import = converter->import;
    Arena *arena = &import->invocation->arena;
    ValueVec execution = {0};
    ValueVec scenario = {0};
    if (import->config) /* as ctest -C tells its tests */
        value_put(arena, &scenario, "env",
                  import_pair(arena, "CMAKE_CONFIG_TYPE", import_literal(arena, import->config)));
    value_put(arena, &execution, "parallel", value_bool(true));
    value_put(arena, &execution, "before_all",
              add_hook(converter, scenes, "ctest_pre_test", import->pre_test));
    value_put(arena, &execution, "main", main_list);
    value_put(arena, &execution, "after_all",
              add_hook(converter, scenes, "ctest_post_test", import->post_test));
    value_put(arena, &scenario, "execution", value_finish(arena, VALUE_MAP, &execution));
    value_put(arena, &scenario, "scenes", value_finish(arena, VALUE_MAP, scenes));
    return value_finish(arena, VALUE_MAP, &scenario);
}

bool import_write_scenario(Buffer *out, const Import *import) {
    Arena *arena = &import->invocation->arena;
    Converter converter = {.import = import, .arena = arena};
    size_t count = import->tests->length;
    Test *tests = ARENA_ARRAY(arena, Test, count);
    for (size_t i = count; i-- > 0;) {
        const Value *listed = import->tests->items[i];
        tests[i] = (Test){.listed = listed, .name = value_get_text(listed, "name")};
        *map_slot(&converter.by_name, tests[i].name) = &tests[i];
    }
    ValueVec names = {0};
    for (size_t i = 0; i < count; i++) {
        name_scene(&converter, &tests[i]);
        VEC_PUSH(names, tests[i].scene_name);
        if (import->tests_by_scene)
            *map_slot(import->tests_by_scene, tests[i].scene_name->text) = (void *)tests[i].listed;
    }
    ValueVec scenes = {0};
    for (size_t i = 0; i < count; i++)
        value_put(arena, &scenes, tests[i].scene_name->text, convert_scene(&converter, &tests[i]));
    warn_of_lost_properties(import);
    const Value *scenario =
        make_scenario(&converter, value_finish(arena, VALUE_LIST, &names), &scenes);
    map_free(&converter.by_name);
    map_free(&converter.by_scene_name);
    return write_yaml(out, scenario) ||
           command_fail(import->invocation, "the tests hold text that is not UTF-8");
}
