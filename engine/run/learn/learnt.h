/* What was learnt of a build's files, as it is stored with kept state and compared later. */
#pragma once

#include "base/map.h"
#include "usage/fingerprint.h"
#include "usage/hash_cache.h"
#include "usage/store_files.h"

/* The record's key in the content of a KeptRow. */
#define LEARNT_KEY "learnt"

typedef enum {
    LEARNT_FILE = 'f',    /* its content is compared */
    LEARNT_FOLDER = 'd',  /* the names in it are */
    LEARNT_LINK = 'l',    /* where it leads is */
    LEARNT_MENTION = 'm', /* whether it exists is */
    LEARNT_OUTPUT = 'o',  /* the scene's own */
    LEARNT_UNSURE = 'u',  /* written during the build, by the scene or by someone else */
    LEARNT_SOURCE = 's',  /* an earlier build only read it, so it never becomes an output */
} LearntKind;

/* The state of what changed after the build had read it. It equals no present state. */
#define LEARNT_OUTDATED "outdated"

typedef struct LearntEntry {
    LearntKind kind;
    const char *path, *state;
} LearntEntry;

typedef VEC(LearntEntry) LearntEntries;

/* `record` may be NULL or damaged. The texts are borrowed from it. Follow it with VEC_FREE. */
LearntEntries learnt_entries(const Value *record);
const Value *learnt_record(Arena *arena, const char *root, const LearntEntries *entries);

/* Takes the present state of paths. */
typedef struct LearntProbe {
    Arena *arena;
    HashCache *cache;
    const StoreFiles *store;
    Map outputs; /* by path; they do not count among a folder's names */
} LearntProbe;

LearntProbe learnt_probe_begin(Arena *arena, const ReuseContext *now);
/* NULL, with errno, if it cannot be read. */
const char *learnt_probe(LearntProbe *probe, LearntKind kind, const char *path);
void learnt_probe_end(LearntProbe *probe, const ReuseContext *now);

/* Names the first few changes since the record was made; NULL if there is none. */
const char *learnt_changes(Arena *arena, const Value *record, const ReuseContext *now);
/* The learnt inputs in a KeptRow's content, as a sorted list of paths; NULL if it learnt none. A
 * listed folder ends with a slash. They are absolute, or else relative to the project if in it. */
const Value *learnt_paths(Arena *arena, const Value *content, bool is_absolute);
