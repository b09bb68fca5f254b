/* Where the store is. A store holds commands, so the search takes only one's own. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

#define STATE_FOLDER ".insdog"
#define NAME_A_STORE "name a folder for it with --state-dir"

/* What a store keeps in its folder, which may hold the user's own files too. */
#define DATABASE_FILE "insdog.db"
#define LOCKS_FILE "locks"
#define HASH_CACHE_FILE "hashes"
#define RUNS_FOLDER "runs"
#define STORE_FILE_NAMES                                                                           \
    DATABASE_FILE, (DATABASE_FILE "-wal"), (DATABASE_FILE "-shm"), (DATABASE_FILE "-journal"),     \
        LOCKS_FILE, ".gitignore", HASH_CACHE_FILE, RUNS_FOLDER

typedef struct StorePlace {
    const char *folder; /* absolute; NULL, with the cause in the error, if there is no place */
    bool is_named;      /* by the user, who thereby trusts it, whoever owns it */
    /* For each `.insdog` that was passed over, nearest first, a sentence that says whose it is. */
    const char **passed_over;
    size_t passed_over_count;
} StorePlace;

/* `given` (may be NULL), else $INSDOG_STATE_DIR, else `.insdog` in the nearest folder up that has
 * one's own `.insdog` or any `.git`, else here. Creates nothing. */
StorePlace store_find_place(Arena *arena, const char *given, Buffer *error);
/* The folder of that place. */
const char *store_locate(Arena *arena, const char *given, Buffer *error);
/* The nearest folder up from an absolute path, short of `/`, that has `.git` or `.insdog`, or NULL.
 * A `.insdog` counts if it is one's own, or belongs to the owner of `start`. */
const char *project_root(Arena *arena, const char *start);

/* Whether the folder has a database, or may have one that cannot be looked at. */
bool store_exists(const char *folder);
