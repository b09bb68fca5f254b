/* The keys of the format. A mapping's keys are one list of rows, from which come their indexes, the
 * table that the loader matches, and the JSON Schema:
 *
 *     #define RETRY_KEYS(KEY) KEY(RETRY_TIMES, "times", "count", "Further attempts") ...
 *     enum { RETRY_KEYS(KEY_AS_INDEX) RETRY_KEY_COUNT };
 *     const KeyTable retry_keys = KEY_TABLE("'retry'", RETRY_KEYS);
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Key {
    const char *name;
    /* What the schema lets it hold: the name of a definition in schema/schema.c ("duration"), a
     * choice of words ("scenario|run"), or a schema in the notation of schema/notation.h. */
    const char *shape;
    const char *help;
    bool is_command_option; /* a step's key that only `run` and `start` take */
    bool yields_to_act;     /* a plugin may have an act of this name, which then wins */
} Key;

typedef struct KeyTable {
    const char *owner; /* for messages: "a scene" */
    const Key *keys;
    size_t count;
    bool allows_extensions; /* keys that start with x- */
} KeyTable;

#define KEY_AS_INDEX(index, ...) index,
/* Further members of Key may follow a row's help, by name. */
#define KEY_AS_ROW(index, key_name, key_shape, ...)                                                \
    {.name = (key_name), .shape = (key_shape), .help = __VA_ARGS__},
#define KEY_AS_ZERO(...) 0,
#define KEY_COUNT_OF(ROWS) sizeof((char[]){ROWS(KEY_AS_ZERO)})
#define KEY_TABLE_MEMBERS(ROWS) .keys = (const Key[]){ROWS(KEY_AS_ROW)}, .count = KEY_COUNT_OF(ROWS)
#define KEY_TABLE(owner_text, ROWS)                                                                \
    { .owner = (owner_text), KEY_TABLE_MEMBERS(ROWS) }
