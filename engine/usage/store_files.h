/* Tells the store's own files under any name, since they are never inputs. The state folder may
 * hold the user's files too. */
#pragma once

#include "base/arena.h"

#include <stdbool.h>
#include <sys/stat.h>

typedef struct StoreFiles StoreFiles;

/* `state_folder` may be NULL. */
const StoreFiles *store_files_find(Arena *arena, const char *state_folder);
/* Whether it is one of the store's entries in the state folder. */
bool store_files_have(const StoreFiles *files, const struct stat *status);
/* Whether the path leads into the store's folder of logs and artifacts. */
bool store_files_enclose(const StoreFiles *files, const char *path);
