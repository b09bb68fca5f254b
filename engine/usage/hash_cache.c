#include "usage/hash_cache.h"

#include "base/clock.h"
#include "base/files.h"
#include "base/map.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Two writes within one tick of the file system's clock get the same times. A file is therefore
 * remembered only if its last change was at least this long before it was read. */
#define SETTLING_TIME (100 * MILLISECOND)
/* The same where times are whole seconds. FAT counts in twos. */
#define COARSE_SETTLING_TIME (3 * SECOND)
#define FORMAT 1

/* No program can set the change time, so it shows an edit that restores all the rest. */
typedef struct Stamp {
    uint64_t device, inode, size, modified_nanos, changed_nanos;
} Stamp;

typedef struct Entry {
    uint64_t path_hash; /* only finds the entry; the stamp decides */
    Stamp stamp;
    Micros used_at;
    unsigned char hash[32];
} Entry;

/* The file holds entries in the order of `path_hash`, then their checksum. */
struct HashCache {
    const char *state_folder;
    bool is_loaded;
    Micros loaded_at;
    Buffer file;
    Entry *known; /* in `file` */
    size_t known_count;
    VEC(Entry) learned;
};

HashCache *hash_cache_new(const char *state_folder) {
    HashCache *cache = xcalloc(1, sizeof *cache);
    cache->state_folder = state_folder;
    return cache;
}

static uint64_t checksum(const Entry *entries, size_t count) {
    return hash_bytes(entries, count * sizeof *entries) + FORMAT;
}

static int open_memory(const HashCache *cache, int flags) {
    Arena arena = {0};
    int descriptor = file_open_at(AT_FDCWD, path_join(&arena, cache->state_folder, HASH_CACHE_FILE),
                                  flags | O_NOFOLLOW | O_NONBLOCK, S_IRUSR | S_IWUSR);
    arena_free(&arena);
    return descriptor;
}

static void load(HashCache *cache) {
    uint64_t sum = 0;
    cache->is_loaded = true;
    cache->loaded_at = clock_wall();
    int descriptor = cache->state_folder ? open_memory(cache, O_RDONLY) : -1;
    if (descriptor < 0)
        return;
    bool is_read =
        file_read_all(descriptor, HASH_CACHE_MOST_FILES * sizeof(Entry) + sizeof sum, &cache->file);
    close(descriptor);
    if (!is_read || cache->file.length % sizeof(Entry) != sizeof sum)
        return;
    memcpy(&sum, cache->file.data + cache->file.length - sizeof sum, sizeof sum);
    cache->known = (void *)cache->file.data;
    if (sum == checksum(cache->known, cache->file.length / sizeof(Entry)))
        cache->known_count = cache->file.length / sizeof(Entry);
}

static int by_path(const void *left, const void *right) {
    const Entry *one = left;
    const Entry *other = right;
    return (one->path_hash > other->path_hash) - (one->path_hash < other->path_hash);
}

static int last_used_first(const void *left, const void *right) {
    const Entry *one = left;
    const Entry *other = right;
    return (one->used_at < other->used_at) - (one->used_at > other->used_at);
}

/* The file is written in place, so that a kill leaves no draft behind. A mixture of two runs'
 * writes fails the checksum. */
static void save(HashCache *cache) {
    if (!cache->state_folder || !cache->learned.count)
        return;
    size_t fresh = cache->learned.count;
    qsort(cache->learned.items, fresh, sizeof(Entry), by_path);
    for (size_t i = 0; i < cache->known_count; i++)
        if (!bsearch(&cache->known[i], cache->learned.items, fresh, sizeof(Entry), by_path))
            VEC_PUSH(cache->learned, cache->known[i]);
    Entry *entries = cache->learned.items;
    size_t count = cache->learned.count;
    if (count > HASH_CACHE_MOST_FILES) {
        qsort(entries, count, sizeof(Entry), last_used_first);
        count = HASH_CACHE_MOST_FILES;
    }
    qsort(entries, count, sizeof(Entry), by_path);
    uint64_t sum = checksum(entries, count);
    int descriptor = open_memory(cache, O_WRONLY | O_CREAT | O_TRUNC);
    if (descriptor < 0)
        return;
    if (file_write_all(descriptor, entries, count * sizeof(Entry)))
        file_write_all(descriptor, &sum, sizeof sum);
    close(descriptor);
}

void hash_cache_close(HashCache *cache, bool saves) {
    if (saves)
        save(cache);
    buffer_free(&cache->file);
    VEC_FREE(cache->learned);
    free(cache);
}

static uint64_t nanos_of(struct timespec time) {
    return (uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec;
}

static Stamp stamp_of(const struct stat *status) {
    return (Stamp){status->st_dev, status->st_ino, (uint64_t)status->st_size,
                   nanos_of(status->st_mtim), nanos_of(status->st_ctim)};
}

static bool has_stamp(const struct stat *status, const Stamp *stamp) {
    Stamp own = stamp_of(status);
    return memcmp(&own, stamp, sizeof own) == 0;
}

static bool has_settled(const struct stat *status) {
    Micros changed_at = (Micros)(nanos_of(status->st_ctim) / 1000);
    Micros wait = status->st_ctim.tv_nsec ? SETTLING_TIME : COARSE_SETTLING_TIME;
    return changed_at > 0 && clock_wall() - changed_at > wait;
}

/* Fills the entry's hash. `is_steady` becomes whether the file had the entry's stamp throughout. */
static bool read_and_hash(const char *path, Entry *entry, bool *is_steady) {
    int descriptor = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
    if (descriptor < 0)
        return false;
    char chunk[64 * 1024];
    Sha256 hash;
    sha256_begin(&hash);
    ssize_t got = 0;
    while ((got = read(descriptor, chunk, sizeof chunk)) > 0)
        sha256_add(&hash, chunk, (size_t)got);
    int cause = errno;
    struct stat status;
    /* The files of /proc and /sys change without a trace, and do not have the size they claim. */
    *is_steady = fstat(descriptor, &status) == 0 && has_stamp(&status, &entry->stamp) &&
                 hash.length && hash.length == entry->stamp.size;
    sha256_end_bytes(&hash, entry->hash);
    close(descriptor);
    errno = cause;
    return got == 0;
}

bool hash_cache_hash(HashCache *cache, const char *path, const struct stat *status,
                     Digest *digest) {
    if (!cache->is_loaded)
        load(cache);
    Entry entry = {hash_bytes(path, strlen(path)), stamp_of(status), cache->loaded_at, {0}};
    Entry *known = cache->known_count
                       ? bsearch(&entry, cache->known, cache->known_count, sizeof entry, by_path)
                       : NULL;
    if (known && has_stamp(status, &known->stamp)) {
        known->used_at = cache->loaded_at;
        *digest = sha256_spell(known->hash);
        return true;
    }
    bool is_settled = has_settled(status);
    bool is_steady = false;
    if (!read_and_hash(path, &entry, &is_steady))
        return false;
    if (is_settled && is_steady)
        VEC_PUSH(cache->learned, entry);
    *digest = sha256_spell(entry.hash);
    return true;
}
