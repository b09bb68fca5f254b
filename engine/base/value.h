/* Immutable JSON-like values: YAML nodes, variables and step results alike. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* No value nests deeper, so walking one may recurse. */
enum { VALUE_MAX_DEPTH = 100 };

typedef enum { VALUE_NULL, VALUE_BOOL, VALUE_NUMBER, VALUE_TEXT, VALUE_LIST, VALUE_MAP } ValueKind;

/* How a scalar was written in YAML; VALUE_QUOTED for all that came from elsewhere. */
typedef enum { VALUE_QUOTED, VALUE_PLAIN, VALUE_BLOCK } ValueStyle;

typedef struct Value {
    uint8_t kind;    /* ValueKind */
    uint8_t style;   /* ValueStyle */
    uint32_t length; /* bytes of a scalar, items of a list, entries of a map */
    uint32_t line;   /* from 1; 0 if it came from no file */
    uint32_t column; /* from 1, in characters */
    union {
        /* Every scalar keeps its spelling ("1.10", "true", "null", "" for an empty YAML value).
         * A NUL follows it; output may hold more of them. */
        const char *text;
        /* A list's items, or a map's keys and values by turns. Keys are scalars. */
        const struct Value *const *items;
    };
} Value;

typedef VEC(const Value *) ValueVec;

/* Constructors copy the text or the array, but not the values in the array. */
const Value *value_text(Arena *arena, const char *text);
const Value *value_bytes(Arena *arena, const char *data, size_t length);
const Value *value_integer(Arena *arena, int64_t number);
const Value *value_bool(bool truth);
const Value *value_null(void);
Value *value_scalar(Arena *arena, ValueKind kind, const char *text, size_t length);
Value *value_collection(Arena *arena, ValueKind kind, const Value *const *items, size_t item_count);
/* Adds a key and its value to a map being built. A NULL value adds nothing. */
void value_put(Arena *arena, ValueVec *entries, const char *key, const Value *value);
/* Makes a list or a map of what was gathered, and frees the vector. */
const Value *value_finish(Arena *arena, ValueKind kind, ValueVec *items);
/* A deep copy. NULL stays NULL. */
const Value *value_copy(Arena *arena, const Value *value);

/* What an unquoted scalar is: a number, boolean or null only if JSON spells it so, or empty. */
ValueKind value_kind_of_plain(const char *text, size_t length);

static inline bool value_is_scalar(const Value *value) {
    return value->kind < VALUE_LIST;
}
/* How many `items` a list or a map has: a map's keys count too. */
static inline size_t value_slot_count(const Value *collection) {
    return (size_t)collection->length * (collection->kind == VALUE_MAP ? 2 : 1);
}
static inline const Value *value_key_at(const Value *map, size_t index) {
    return map->items[2 * index];
}
static inline const Value *value_at(const Value *map, size_t index) {
    return map->items[2 * index + 1];
}

/* Whether it is NULL, null, empty or an unquoted `~`. */
bool value_is_blank(const Value *value);
/* Whether it is one of YAML's spellings of true or false (yes and on too); sets `truth`. */
bool value_to_bool(const Value *value, bool *truth);
/* Whether it is a scalar that spells a whole number; sets `number`. */
bool value_to_integer(const Value *value, int64_t *number);
/* "a list", "a mapping", "text", "a number", ... for messages. */
const char *value_describe(const Value *value);

/* Look-ups give NULL (or 0) if `map` is NULL, is no map, or lacks the key. */
const Value *value_get(const Value *map, const char *key);
const char *value_get_text(const Value *map, const char *key);
int64_t value_get_integer(const Value *map, const char *key);
/* For the format's own keys: letter case, `_` and `-` do not matter. */
const Value *value_get_option(const Value *map, const char *key);
/* Orders the pairs of a map's `items` by key, for qsort. */
int value_compare_keys(const void *left, const void *right);

/* Adds a scalar's spelling, or a structure's JSON. */
void value_write_text(Buffer *out, const Value *value);
