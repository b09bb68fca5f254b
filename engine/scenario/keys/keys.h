/* Matches the format's own keys, in any style. */
#pragma once

#include "scenario/text/reader.h"

/* Keys that a table does not list: the acts of plugins. */
typedef struct OtherKeys {
    /* Whether it is one. */
    bool (*take)(struct OtherKeys *others, Entry entry);
    void (*suggest)(struct OtherKeys *others, Suggestion *suggestion);
} OtherKeys;

/* The key's index in any style, or `table->count`. */
size_t keys_find(const KeyTable *table, const char *key);
/* NULL if none is near. */
const char *keys_nearest(const KeyTable *table, const char *key);
/* Fills one entry for each of the table's keys. A blank value is an empty mapping. False if
 * something was not understood, so that a key that seems missing may only be misspelt. */
bool keys_match(const Reader *reader, const KeyTable *table, const Value *map, Entry *entries);
bool keys_match_with(const Reader *reader, const KeyTable *table, const Value *map, Entry *entries,
                     OtherKeys *others);
