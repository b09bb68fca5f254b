#include "scenario/schema/notation.h"

#include "base/json.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFINITIONS "#/definitions/"

const Value *schema_read(Arena *arena, const char *notation, const Value *const *values) {
    Buffer json = {0};
    for (const char *at = notation; *at; at++) {
        if (*at == '@') {
            int length = (int)strcspn(at + 1, ",]} ");
            buffer_format(&json, "{\"$ref\": \"" DEFINITIONS "%.*s\"}", length, at + 1);
            at += length;
        } else if (*at == '%' && values) {
            json_write(&json, *values++);
        } else if (*at == '\\') {
            buffer_add_text(&json, "\\\\");
        } else {
            buffer_add(&json, *at == '\'' ? "\"" : at, 1);
        }
    }
    Buffer error = {0};
    const Value *schema = json_parse_unique(arena, buffer_text(&json), json.length, &error);
    if (!schema) {
        fprintf(stderr, "insdog: bad schema notation: %s: %s\n", notation, buffer_text(&error));
        abort();
    }
    buffer_free(&json);
    return schema;
}

const Value *schema_merge(Arena *arena, const Value *earlier, const Value *later) {
    ValueVec members = {0};
    for (size_t i = 0; i < earlier->length; i++) {
        const char *key = value_key_at(earlier, i)->text;
        const Value *replacement = value_get(later, key);
        value_put(arena, &members, key, replacement ? replacement : value_at(earlier, i));
    }
    for (size_t i = 0; i < later->length; i++)
        if (!value_get(earlier, value_key_at(later, i)->text))
            value_put(arena, &members, value_key_at(later, i)->text, value_at(later, i));
    return value_finish(arena, VALUE_MAP, &members);
}

static const Value *schema_of_choice(Arena *arena, const char *choice) {
    ValueVec words = {0};
    for (const char *word = choice; *word;) {
        size_t length = strcspn(word, "|");
        VEC_PUSH(words, value_bytes(arena, word, length));
        word += length + (word[length] == '|');
    }
    return SCHEMA(arena, "{'anyOf': [{'enum': %}, {'type': 'string', 'pattern': %}]}",
                  value_finish(arena, VALUE_LIST, &words), schema_spellings(arena, choice));
}

const Value *schema_of_shape(Arena *arena, const char *shape) {
    if (shape[0] == '{')
        return schema_read(arena, shape, NULL);
    if (strchr(shape, '|'))
        return schema_of_choice(arena, shape);
    /* Draft 7 ignores what stands beside a $ref, such as a description. */
    return SCHEMA(arena, "{'allOf': [{'$ref': %}]}",
                  value_text(arena, arena_format(arena, DEFINITIONS "%s", shape)));
}

const Value *schema_describe(Arena *arena, const char *help, const Value *schema) {
    return schema_merge(arena, SCHEMA(arena, "{'description': %}", value_text(arena, help)),
                        schema);
}

const Value *schema_properties(Arena *arena, const Key *keys, size_t count) {
    ValueVec properties = {0};
    for (const Key *key = keys; key < keys + count; key++)
        value_put(arena, &properties, key->name,
                  schema_describe(arena, key->help, schema_of_shape(arena, key->shape)));
    return value_finish(arena, VALUE_MAP, &properties);
}

const Value *schema_spellings(Arena *arena, const char *names) {
    Buffer pattern = {0};
    buffer_add_text(&pattern, "^(?:");
    for (const char *at = names; *at; at++) {
        bool starts_name = at == names || at[-1] == '|';
        if (*at == '|')
            buffer_add_char(&pattern, '|');
        else if (*at != '-' && *at != '_')
            buffer_format(&pattern, "%s[%c%c]", starts_name ? "" : "[-_]*", *at,
                          toupper((unsigned char)*at));
    }
    buffer_add_text(&pattern, ")[-_]*$");
    return value_text(arena, buffer_finish(&pattern, arena));
}

const Value *schema_key_spellings(Arena *arena, const Value *map) {
    Buffer names = {0};
    for (size_t i = 0; i < map->length; i++)
        buffer_format(&names, "%s%s", i ? "|" : "", value_key_at(map, i)->text);
    return schema_spellings(arena, buffer_finish(&names, arena));
}

const Value *schema_has_key(Arena *arena, const char *name) {
    return SCHEMA(
        arena,
        "{'anyOf': [{'required': [%]}, {'not': {'propertyNames': {'not': {'pattern': %}}}}]}",
        value_text(arena, name), schema_spellings(arena, name));
}

const Value *schema_only_keys(Arena *arena, const Value *properties) {
    return SCHEMA(arena, "{'patternProperties': {%: true}, 'additionalProperties': false}",
                  schema_key_spellings(arena, properties));
}

const Value *schema_mapping(Arena *arena, const char *name, const Value *properties) {
    ValueVec others = {0};
    for (size_t i = 0; i < properties->length; i++) {
        const char *key = value_key_at(properties, i)->text;
        const char *unanchored = schema_spellings(arena, key)->text + 1;
        const char *target = arena_format(arena, DEFINITIONS "%s/properties/%s", name, key);
        value_put(arena, &others, arena_format(arena, "^(?!%s$)%s", key, unanchored),
                  SCHEMA(arena, "{'$ref': %}", value_text(arena, target)));
    }
    return SCHEMA(arena,
                  "{'type': ['object', 'null'], 'properties': %, 'patternProperties': %,"
                  " 'additionalProperties': false}",
                  properties, value_finish(arena, VALUE_MAP, &others));
}
