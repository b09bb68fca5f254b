#include "scenario/schema/acts.h"

#include "base/text.h"
#include "scenario/schema/notation.h"

#include <string.h>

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

const Value *act_schema(ActSchemas *schemas, const Act *act) {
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
