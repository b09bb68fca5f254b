/* Hashes of files, remembered between runs by each file's inode, size and times. The memory is one
 * file of bounded size in the state folder; losing it costs only time. */
#pragma once

#include "base/sha256.h"
#include "store/store.h"

#include <stdbool.h>
#include <sys/stat.h>

enum { HASH_CACHE_MOST_FILES = 128 * 1024 };

typedef struct HashCache HashCache;

/* With a NULL folder, nothing is remembered. The folder is borrowed. */
HashCache *hash_cache_new(const char *state_folder);
/* Hashes a regular file, of which `status` has just been taken. False, with errno, if it cannot be
 * read. */
bool hash_cache_hash(HashCache *cache, const char *path, const struct stat *status, Digest *digest);
/* Frees the cache. If `saves`, it first writes the memory, unless it has learned nothing. */
void hash_cache_close(HashCache *cache, bool saves);
