/* The files that count for a scene: those of its project, less the store and `reuse.ignore`. */
#pragma once

#include "scenario/model/model.h"
#include "usage/hash_cache.h"
#include "usage/store_files.h"

typedef struct Project {
    Arena *arena;
    const char *root;   /* the nearest folder up with `.git` or `.insdog`, or else a guess */
    const char *folder; /* the scene's */
    const char *const *folders; /* that one, and those of its members and callees; ended by NULL */
    const char *const *ignored; /* absolute globs; ended by NULL */
    const char *state_folder;   /* NULL if there is no store */
    const StoreFiles *store;    /* NULL until project_store_files is called */
    HashCache *cache;           /* NULL until project_hash_cache is called */
} Project;

Project *project_open(Arena *arena, const Scenario *scenario, const Scene *scene,
                      const char *state_folder);
/* Frees the hash cache, after saving it if `saves`. The project stays usable. */
void project_release(Project *project, bool saves);
const StoreFiles *project_store_files(Project *project);
HashCache *project_hash_cache(Project *project);

/* Whether the absolute path lies in the project, or is spelt as a way from a scene's folder, as
 * `FOLDER/../lib/seed.sh` is. */
bool project_has(const Project *project, const char *path);
/* Whether `reuse.ignore` covers the path, which has been through path_tidy. */
bool project_ignores(const Project *project, const char *path);
/* Whether git tracks the file, or a match of the glob. It runs git, so ask only about what has
 * changed. If there is a repository and git gives no answer, the answer is yes. */
bool project_tracks(const Project *project, const char *path);

/* Whether the name ends as a script's or a program's does. */
bool path_names_program(const char *path);
/* Whether the regular file has such a name, is executable, or starts with `#!`. */
bool file_is_program(const char *path, const struct stat *status);
/* Whether the start of the file has a NUL byte. */
bool file_is_binary(const char *path);
