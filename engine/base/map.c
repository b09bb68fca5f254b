#include "base/map.h"

#include "base/memory.h"

#include <string.h>

/* FNV-1a, with a last mix so that the low bits depend on every byte. */
uint64_t hash_bytes(const void *data, size_t length) {
    const unsigned char *bytes = data;
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ bytes[i]) * 0x100000001b3U;
    hash = (hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 29);
}

static MapEntry *probe(const Map *map, const char *key, uint64_t hash) {
    for (size_t at = hash;; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || (entry->hash == hash && strcmp(entry->key, key) == 0))
            return entry;
    }
}

void map_reserve(Map *map, size_t count) {
    if (map->entries && count * 4 <= map->capacity * 3)
        return;
    Map old = *map;
    map->capacity = 16;
    while (count * 4 > map->capacity * 3)
        map->capacity *= 2;
    /* A probe reads before it writes, so each untouched page from calloc would fault twice. */
    size_t size = map->capacity * sizeof(MapEntry);
    map->entries = memset(xmalloc(size), 0, size);
    for (size_t i = 0; old.entries && i < old.capacity; i++)
        if (old.entries[i].key)
            *probe(map, old.entries[i].key, old.entries[i].hash) = old.entries[i];
    free(old.entries);
}

void *map_get(const Map *map, const char *key) {
    return map->count ? probe(map, key, hash_bytes(key, strlen(key)))->value : NULL;
}

void map_expect(const Map *map, const char *key) {
    enum { FITS_IN_CACHE = 1 << 14 };
    if (map->capacity > FITS_IN_CACHE)
        __builtin_prefetch(&map->entries[hash_bytes(key, strlen(key)) & (map->capacity - 1)]);
}

void **map_slot(Map *map, const char *key) {
    map_reserve(map, map->count + 1);
    uint64_t hash = hash_bytes(key, strlen(key));
    MapEntry *entry = probe(map, key, hash);
    if (!entry->key) {
        *entry = (MapEntry){key, NULL, hash};
        map->count++;
    }
    return &entry->value;
}

void map_free(Map *map) {
    free(map->entries);
    *map = (Map){0};
}
