/* The file being read, and how its faults are reported. A function that takes a Reader reports what
 * is wrong and returns something harmless, so that reading can go on. */
#pragma once

#include "base/text.h"
#include "scenario/model/model.h"
#include "scenario/text/limits.h"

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

/* Adds to `*total`. False, with an error the first time, if that is past LIMIT_NODES. */
bool reader_count_nodes(const Reader *reader, const Value *place, size_t *total, size_t count);
/* How many of `count` known names to search for a near one: all, or none once the messages so far
 * have taken too long. */
size_t reader_suggestion_budget(const Reader *reader, size_t count);
/* "; did you mean 'x'?", or "" for NULL. */
const char *reader_hint(const Reader *reader, const char *nearest);
void report_duplicate_key(const Reader *reader, const Value *key, const Value *first);
