/* What every part of the loader shares: limits, and reading the format's small shapes. A function
 * here reports what is wrong and returns something harmless, so that reading can go on. */
#pragma once

#include "base/text.h"
#include "scenario/model/model.h"

enum {
    LIMIT_FILE_BYTES = 64 << 20,
    LIMIT_NODES = 10000000,
    LIMIT_SCENES = 1000000,
    LIMIT_VARIABLE_MIB = 16,
    LIMIT_INCLUDE_DEPTH = 64,
    LIMIT_CHAIN_DEPTH = 64
};

typedef struct Reader {
    Arena *arena;
    Diagnostics *diagnostics;
    const Source *source;
    size_t *added_nodes; /* by split names and by includes, in one load; NULL outside one */
} Reader;

#define READER_ERROR(reader, value, ...)                                                           \
    diagnose((reader)->diagnostics, SEVERITY_ERROR, place_of((reader)->source, value), __VA_ARGS__)
#define READER_WARNING(reader, value, ...)                                                         \
    diagnose((reader)->diagnostics, SEVERITY_WARNING, place_of((reader)->source, value),           \
             __VA_ARGS__)

/* One of the format's keys as found in a mapping; both NULL if it is absent. */
typedef struct Entry {
    const Value *key;
    const Value *value;
} Entry;

typedef struct KeyTable {
    const char *owner; /* for messages: "a scene" */
    const char *const *names;
    size_t count;
    bool allows_extensions; /* keys that start with x- */
} KeyTable;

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

/* Adds to `*total`. False, with an error the first time, if that is past LIMIT_NODES. */
bool reader_count_nodes(const Reader *reader, const Value *place, size_t *total, size_t count);
/* How many of `count` known names to search for a near one: all, or none once the messages so far
 * have taken too long. */
size_t reader_suggestion_budget(const Reader *reader, size_t count);
/* "; did you mean 'x'?", or "" for NULL. */
const char *reader_hint(const Reader *reader, const char *nearest);
void report_wrong_type(const Reader *reader, Entry entry, const char *wanted);
void report_duplicate_key(const Reader *reader, const Value *key, const Value *first);

/* Each gives NULL, false, 0 or an empty list for an absent entry. */
const char *read_text(const Reader *reader, Entry entry);
bool read_bool(const Reader *reader, Entry entry);
const char *read_disabled(const Reader *reader, Entry entry);
Micros read_time_limit(const Reader *reader, Entry entry);
Retry read_retry(const Reader *reader, Entry entry);
const Value *read_mapping(const Reader *reader, Entry entry);
/* A mapping whose keys are variable names. */
const Value *read_variables(const Reader *reader, Entry entry);
/* A list of names, or one string that is split at any of `separators`. */
NameList read_names(const Reader *reader, Entry entry, const char *separators);
NameList read_variable_names(const Reader *reader, Entry entry);
