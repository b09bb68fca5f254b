#include "scenario/schema/schema.h"

#include "base/json.h"
#include "base/map.h"
#include "base/text.h"
#include "scenario/keys/env_edits.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/matchers.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/defaults.h"
#include "scenario/load/resolve.h"
#include "scenario/load/scenario.h"
#include "scenario/load/scene.h"
#include "scenario/load/step.h"
#include "scenario/model/act.h"
#include "scenario/schema/notation.h"

#include <string.h>

typedef struct ActSchemas {
    Arena *arena;
    ValueVec definitions; /* names and schemas by turns, which the acts' schemas refer to */
    Map names;            /* of definitions, by the options in them: equal levels share one */
    bool is_partial;      /* options may be missing, as defaults can give them */
} ActSchemas;

/* The options within `parent`, at any depth, named from there. */
static DeclaredList options_within(Arena *arena, DeclaredList options, const char *parent) {
    const char *prefix = arena_format(arena, "%s.", parent);
    Declared *inner = ARENA_ARRAY(arena, Declared, options.count);
    size_t count = 0;
    for (size_t i = 0; i < options.count; i++) {
        if (!text_starts_with(options.items[i].name, prefix))
            continue;
        inner[count] = options.items[i];
        inner[count++].name += strlen(prefix);
    }
    return (DeclaredList){inner, count};
}

static const char *signature_of(Arena *arena, DeclaredList options) {
    Buffer text = {0};
    for (size_t i = 0; i < options.count; i++)
        buffer_format(&text, "%s %u %s\n", options.items[i].name, options.items[i].flags,
                      options.items[i].help);
    return buffer_finish(&text, arena);
}

/* What the flags of one level's options ask for. */
typedef struct Demands {
    const Value *rules;  /* a list of schemas that a mapping must meet */
    const char *choices; /* the options with INSDOG_ONE_OF, with | between them */
    bool has_shorthand;
} Demands;

static Demands demands_of(Arena *arena, DeclaredList options) {
    ValueVec rules = {0};
    ValueVec alternatives = {0};
    Buffer choices = {0};
    bool has_shorthand = false;
    for (const Declared *option = options.items; option < options.items + options.count; option++) {
        if (strchr(option->name, '.'))
            continue;
        has_shorthand |= (option->flags & INSDOG_SHORTHAND) != 0;
        if (option->flags & INSDOG_REQUIRED)
            VEC_PUSH(rules, schema_has_key(arena, option->name));
        if (option->flags & INSDOG_ONE_OF) {
            VEC_PUSH(alternatives, schema_has_key(arena, option->name));
            buffer_format(&choices, "%s%s", choices.length ? "|" : "", option->name);
        }
    }
    if (alternatives.count)
        VEC_PUSH(rules,
                 SCHEMA(arena, "{'oneOf': %}", value_finish(arena, VALUE_LIST, &alternatives)));
    return (Demands){value_finish(arena, VALUE_LIST, &rules), buffer_finish(&choices, arena),
                     has_shorthand};
}

/* What may stand for the mapping: a shorthand, the name of a choice, or for an option a ${...}. */
static const Value *other_forms(Arena *arena, Demands demands, bool is_act) {
    Buffer pattern = {0};
    if (!demands.has_shorthand && *demands.choices)
        buffer_add_text(&pattern, schema_spellings(arena, demands.choices)->text);
    if (!demands.has_shorthand && !is_act)
        buffer_format(&pattern, "%s^\\$\\{", pattern.length ? "|" : "");
    const char *texts = buffer_finish(&pattern, arena);
    const char *notation =
        arena_format(arena, "{'type': ['object'%s%s%s]%s}", demands.rules->length ? "" : ", 'null'",
                     demands.has_shorthand ? ", " SCALAR_TYPES ", 'array'" : "",
                     *texts ? ", 'string'" : "", *texts ? ", 'pattern': %" : "");
    return SCHEMA(arena, notation, value_text(arena, texts));
}

/* Returns the name of the definition, which is `name` unless an equal level already has one. */
static const char *define_level(ActSchemas *schemas, char *name, DeclaredList options,
                                bool is_act) {
    Arena *arena = schemas->arena;
    void **known = map_slot(&schemas->names, signature_of(arena, options));
    if (*known)
        return *known;
    *known = name;
    ValueVec properties = {0};
    for (const Declared *option = options.items; option < options.items + options.count; option++) {
        if (strchr(option->name, '.'))
            continue;
        DeclaredList inner = options_within(arena, options, option->name);
        char *inner_name = arena_format(arena, "%s.%s", name, option->name);
        const char *shape = inner.count ? define_level(schemas, inner_name, inner, false) : "{}";
        value_put(arena, &properties, option->name,
                  schema_describe(arena, option->help, schema_of_shape(arena, shape)));
    }
    Demands demands = demands_of(arena, options);
    if (schemas->is_partial)
        demands.rules = value_collection(arena, VALUE_LIST, NULL, 0);
    const Value *schema = schema_mapping(arena, name, value_finish(arena, VALUE_MAP, &properties));
    schema = schema_merge(arena, schema, other_forms(arena, demands, is_act));
    if (demands.rules->length)
        schema = schema_merge(
            arena, schema,
            SCHEMA(arena, "{'if': {'type': 'object'}, 'then': {'allOf': %}}", demands.rules));
    value_put(arena, &schemas->definitions, name, schema);
    return name;
}

/* The described schema of the act's key. Adds the definitions that it needs. */
static const Value *act_schema(ActSchemas *schemas, const Act *act) {
    Arena *arena = schemas->arena;
    const char *shape = "{'type': ['object', 'null']}";
    if (act->flags & INSDOG_EXPECTATIONS)
        shape = "{'type': 'object', 'minProperties': 1, 'additionalProperties': @expected}";
    else if (act->options.count)
        shape = define_level(
            schemas, arena_format(arena, "%s.%s", schemas->is_partial ? "act" : "whole", act->name),
            act->options, true);
    return schema_describe(arena, act->help, schema_of_shape(arena, shape));
}

#define AMOUNT "(?:[0-9]+\\.?[0-9]*|\\.[0-9]+) *"
#define COUNT_LIMITS "'minimum': 0, 'pattern': '^[0-9]+$'"

/* A shape that keys refer to by its name. */
typedef struct Definition {
    const char *name;
    const KeyTable *table; /* if it is a mapping with these keys, or null */
    const char *notation;  /* its schema; with a table, what to add or replace */
    const char *required;  /* a key that the mapping must have */
} Definition;

static const Definition definitions[] = {
    {"execution", .table = &execution_keys},
    {"step", .notation = "{'type': 'object', 'allOf': [@step_keys]}"},
    {"command_defaults", .table = &command_default_keys},
    {"order", .table = &order_keys},
    {"closer", .table = &closer_keys, .required = "scene",
     .notation = "{'type': [" SCALAR_TYPES ", 'null', 'array', 'object'],"
                 " 'items': {'type': [" SCALAR_TYPES "], 'minLength': 1}}"},
    {"reuse", .table = &reuse_keys,
     .notation =
         "{'type': ['object', 'boolean', 'string'], 'if': {'type': 'string'}, 'then': @boolean}"},
    {"retry", .table = &retry_keys, .required = "times",
     .notation = "{'type': ['object', 'integer', 'string'], " COUNT_LIMITS "}"},
    {"eventually", .table = &eventually_keys, .required = "within",
     .notation = "{'type': ['object', 'number', 'string'], 'exclusiveMinimum': 0,"
                 " 'if': {'type': 'string'}, 'then': @duration}"},
    {"ready", .table = &ready_keys, .notation = "{'type': ['object'], 'minProperties': 1}"},
    {"capture", .table = &capture_keys, .required = "from",
     .notation = "{'type': ['object', 'string']}"},
    {"timeout_after_match", .table = &timeout_after_match_keys,
     .notation = "{'type': ['object'], 'minProperties': 2}"},
    {"edit", .table = &env_edit_keys},
    {"text", .notation = "{'type': [" SCALAR_TYPES ", 'null']}"},
    {"template", .notation = "{'type': 'string', 'pattern': '\\$\\{'}"},
    {"names", .notation = "{'type': [" SCALAR_TYPES ", 'null', 'array'],"
                          " 'items': {'type': [" SCALAR_TYPES "], 'minLength': 1}}"},
    {"duration", .notation = "{'type': ['string', 'number'], 'minimum': 0,"
                             " 'pattern': '^(?:" AMOUNT "|(?:" AMOUNT "(?:ms|s|m|h|d) *)+)$'}"},
    {"count", .notation = "{'type': ['integer', 'string'], " COUNT_LIMITS "}"},
    {"variable_name", .notation = "{'type': [" SCALAR_TYPES "], 'pattern': '^[^=]+$'}"},
    {"variables", .notation = "{'type': ['object', 'null'], 'propertyNames': @variable_name}"},
    {"command", .notation = "{'type': [" SCALAR_TYPES
                            ", 'array'], 'minLength': 1, 'minItems': 1, 'items': @text}"},
    {"expect", .notation = "{'type': ['object', 'null'], 'additionalProperties': @expected}"},
    {"params", .notation = "{'anyOf': [@names, @variables, {'type': 'array', 'items': {'anyOf': "
                           "[@variable_name, @variables]}}]}"},
    {"arguments", .notation = "{'anyOf': [@variables, {'type': 'array', 'items': {'anyOf': "
                              "[@variable_name, @variables]}}]}"},
    {"for_each", .notation = "{'type': 'object', 'minProperties': 1, 'maxProperties': 1,"
                             " 'additionalProperties': {'anyOf': [{'type': 'array'}, @template]}}"},
    {"chains", .notation = "{'type': [" SCALAR_TYPES ", 'null', 'array'], 'items': @names}"},
    {"named_captures", .notation = "{'allOf': [@variables], 'additionalProperties': @capture}"},
    {"captures", .notation = "{'anyOf': [@named_captures, {'type': 'array', 'items': {'anyOf': "
                             "[@variable_name, @named_captures]}}]}"},
    {"conditions", .notation =
                       "{'type': ['object', 'null', 'array'], 'additionalProperties': @expected,"
                       " 'minProperties': 1, 'items': {'type': 'object', 'additionalProperties': "
                       "@expected, 'minProperties': 1}}"},
    {"deferred",
     .notation = "{'anyOf': [@step, {'type': 'array', 'minItems': 1, 'items': @step}]}"},
    {"port", .notation = "{'type': ['integer', 'string'], 'minimum': 1, 'maximum': 65535,"
                         " 'pattern': '^[0-9]+$|\\$\\{'}"},
    {"matrix",
     .notation =
         "{'type': ['object', 'array', 'string'], 'minProperties': 1, 'minItems': 1,"
         " 'pattern': '[.]([cCtT][sS][vV]|[tT][xX][tT]|[jJ][sS][oO][nN]|[yY][aA]?[mM][lL])$',"
         " 'propertyNames': @variable_name,"
         " 'additionalProperties': {'type': [" SCALAR_TYPES ", 'array'], 'minItems': 1},"
         " 'items': {'type': 'object', 'minProperties': 1, 'propertyNames': @variable_name}}"},
};

static const Value *properties_of(Arena *arena, const KeyTable *table) {
    return schema_properties(arena, table->keys, table->count);
}

static const Value *define(Arena *arena, const Definition *definition) {
    const Value *schema =
        schema_read(arena, definition->notation ? definition->notation : "{}", NULL);
    if (definition->table)
        schema = schema_merge(
            arena, schema_mapping(arena, definition->name, properties_of(arena, definition->table)),
            schema);
    if (definition->required)
        schema = schema_merge(arena, schema, schema_has_key(arena, definition->required));
    return schema;
}

static const Value *define_boolean(Arena *arena) {
    return SCHEMA(arena, "{'anyOf': [{'type': 'boolean'}, {'type': 'string', 'pattern': %}]}",
                  schema_spellings(arena, "true|false|yes|no|on|off"));
}

/* A mapping with no reserved matcher may be data. */
static const Value *define_expected(Arena *arena) {
    const Value *matchers = properties_of(arena, &matcher_keys);
    KeyTable reserved = matcher_keys;
    reserved.count = RESERVED_MATCHER_COUNT;
    return schema_merge(arena, schema_mapping(arena, "expected", matchers),
                        SCHEMA(arena,
                               "{'type': ['object', " SCALAR_TYPES
                               ", 'null', 'array'], 'additionalProperties': true,"
                               " 'if': {'propertyNames': {'not': {'pattern': %}}}, 'else': %}",
                               schema_key_spellings(arena, properties_of(arena, &reserved)),
                               schema_only_keys(arena, matchers)));
}

/* The properties of steps and scenes. */
typedef struct Vocabulary {
    const Value *acts;
    const Value *whole_acts; /* of plugins, with every option that they need */
    const Value *defaults;
    const Value *step;  /* the acts too */
    const Value *scene; /* without those of a step */
} Vocabulary;

/* All acts are known unless the file names a plugin, or includes a file that might. */
static const Value *refuse_unknown_acts(Arena *arena, Vocabulary words) {
    ValueVec acts = {0};
    for (size_t i = 0; i < words.acts->length; i++)
        VEC_PUSH(acts, schema_has_key(arena, value_key_at(words.acts, i)->text));
    const Value *step =
        schema_merge(arena, schema_only_keys(arena, words.step),
                     SCHEMA(arena, "{'oneOf': %}", value_finish(arena, VALUE_LIST, &acts)));
    const Value *scene =
        SCHEMA(arena, "{'allOf': [%, {'patternProperties': {%: {'items': %}}}]}",
               schema_only_keys(arena, schema_merge(arena, words.step, words.scene)),
               schema_spellings(arena, "steps"), step);
    return SCHEMA(arena,
                  "{'if': {'not': %, 'patternProperties':"
                  " {%: {'pattern': '^std:[^,]*$', 'items': {'pattern': '^std:[^,]*$'}}}},"
                  " 'then': {'patternProperties': {%: {'additionalProperties': %}, %: %}}}",
                  schema_has_key(arena, "plugins"), schema_spellings(arena, "include"),
                  schema_spellings(arena, "scenes"), scene, schema_spellings(arena, "defaults"),
                  schema_only_keys(arena, words.defaults));
}

/* A step must give all that its act needs, unless the file has defaults or may include some. */
static const Value *demand_whole_acts(Arena *arena) {
    return SCHEMA(
        arena,
        "{'allOf': [{'if': {'not': %, 'patternProperties':"
        " {%: {'pattern': '^std:[^,]*$', 'items': {'pattern': '^std:[^,]*$'}}}},"
        " 'then': {'patternProperties': {%: {'additionalProperties':"
        " {'allOf': [@whole_acts], 'patternProperties': {%: {'items': @whole_acts}}}}}}}]}",
        schema_has_key(arena, "defaults"), schema_spellings(arena, "include"),
        schema_spellings(arena, "scenes"), schema_spellings(arena, "steps"));
}

static const Value *define_scenario(Arena *arena, Vocabulary words) {
    const Value *schema = schema_mapping(arena, "scenario", properties_of(arena, &top_keys));
    const Value *patterns = schema_merge(
        arena, value_get(schema, "patternProperties"),
        schema_read(arena, "{'^[xX]-': {'description': 'Ignored: a place for anchors'}}", NULL));
    schema = schema_merge(arena, schema,
                          SCHEMA(arena, "{'type': ['object'], 'patternProperties': %}", patterns));
    schema = schema_merge(arena, schema, demand_whole_acts(arena));
    return schema_merge(arena, schema, refuse_unknown_acts(arena, words));
}

static const Value *declared_acts(ActSchemas *schemas, const Plugin *const *plugins, size_t count) {
    Arena *arena = schemas->arena;
    ValueVec declared = {0};
    for (size_t i = 0; i < count; i++)
        for (const Act *act = plugins[i]->acts; act < plugins[i]->acts + plugins[i]->act_count;
             act++)
            if (!act->is_scene)
                value_put(arena, &declared, act->name, act_schema(schemas, act));
    map_free(&schemas->names);
    schemas->names = (Map){0};
    return value_finish(arena, VALUE_MAP, &declared);
}

static Vocabulary gather_vocabulary(ActSchemas *schemas, const Plugin *const *plugins,
                                    size_t count) {
    Arena *arena = schemas->arena;
    const Value *whole = declared_acts(schemas, plugins, count);
    schemas->is_partial = true;
    const Value *declared = declared_acts(schemas, plugins, count);
    const Value *acts =
        schema_merge(arena, schema_properties(arena, step_keys.keys, STEP_ACT_COUNT), declared);
    const Value *commands = schema_read(
        arena,
        "{'run': {'description': 'For each run step', 'allOf': [@command_defaults]},"
        " 'start': {'description': 'For each start step', 'allOf': [@command_defaults]}}",
        NULL);
    return (Vocabulary){.acts = acts,
                        .whole_acts = whole,
                        .defaults = schema_merge(arena, commands, declared),
                        .step = schema_merge(arena, acts, properties_of(arena, &step_keys)),
                        .scene = schema_properties(arena, scene_keys.keys + STEP_KEY_COUNT,
                                                   scene_keys.count - STEP_KEY_COUNT)};
}

/* An unknown key of a scene or step may be a plugin's act, so only refuse_unknown_acts judges it.
 */
static const Value *define_open(Arena *arena, const char *name, const Value *properties) {
    return schema_merge(arena, schema_mapping(arena, name, properties),
                        schema_read(arena, "{'additionalProperties': true}", NULL));
}

static const Value *define_all(Arena *arena, const Plugin *const *plugins, size_t plugin_count) {
    ActSchemas acts = {.arena = arena};
    Vocabulary words = gather_vocabulary(&acts, plugins, plugin_count);
    ValueVec all = {0};
    value_put(arena, &all, "scenario", define_scenario(arena, words));
    value_put(arena, &all, "scene",
              schema_merge(arena, define_open(arena, "scene", words.scene),
                           schema_of_shape(arena, "step_keys")));
    value_put(arena, &all, "step_keys", define_open(arena, "step_keys", words.step));
    value_put(arena, &all, "defaults", define_open(arena, "defaults", words.defaults));
    value_put(arena, &all, "whole_acts", define_open(arena, "whole_acts", words.whole_acts));
    value_put(arena, &all, "expected", define_expected(arena));
    value_put(arena, &all, "boolean", define_boolean(arena));
    for (size_t i = 0; i < COUNT_OF(definitions); i++)
        value_put(arena, &all, definitions[i].name, define(arena, &definitions[i]));
    return schema_merge(arena, value_finish(arena, VALUE_MAP, &all),
                        value_finish(arena, VALUE_MAP, &acts.definitions));
}

/* A line for each member of a definition keeps the text short, and its diffs local. */
static void write_indented(Buffer *out, const Value *value, int depth) {
    enum { DEEPEST_LINE = 4 };
    if (value->kind != VALUE_MAP || !value->length || depth == DEEPEST_LINE) {
        json_write(out, value);
        return;
    }
    for (size_t i = 0; i < value->length; i++) {
        buffer_format(out, "%c\n%*s", i ? ',' : '{', depth + 1, "");
        json_write(out, value_key_at(value, i));
        buffer_add_text(out, ": ");
        write_indented(out, value_at(value, i), depth + 1);
    }
    buffer_format(out, "\n%*s}", depth, "");
}

void schema_write(Buffer *out, const Plugin *const *plugins, size_t plugin_count) {
    Arena arena = {0};
    const Value *schema =
        SCHEMA(&arena,
               "{'$schema': 'http://json-schema.org/draft-07/schema#',"
               " '$comment': 'Printed by `insdog schema`; do not edit.',"
               " 'title': 'insdog scenario', 'allOf': [@scenario], 'definitions': %}",
               define_all(&arena, plugins, plugin_count));
    write_indented(out, schema, 0);
    buffer_add_char(out, '\n');
    arena_free(&arena);
}
