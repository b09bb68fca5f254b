/* A hash map from NUL-terminated text to pointers. Keys are borrowed. All zeroes is empty. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct MapEntry {
    const char *key; /* NULL in a free slot */
    void *value;
    uint64_t hash;
} MapEntry;

typedef struct Map {
    MapEntry *entries;
    size_t count;
    size_t capacity;
} Map;

/* Fast, the same on every machine, and not cryptographic. */
uint64_t hash_bytes(const void *data, size_t length);

/* NULL if absent. */
void *map_get(const Map *map, const char *key);
/* The key's value, added as NULL if absent. Valid until the next addition. */
void **map_slot(Map *map, const char *key);
/* A number above 0 as a value; a cast to intptr_t gives it back. */
static inline void *map_number(size_t number) {
    return (void *)number; /* NOLINT(performance-no-int-to-ptr) */
}
/* Says that the key will be wanted MAP_LEAD look-ups from now. A map of a million names is far
 * larger than the processor's cache, and each look-up would otherwise wait for memory. */
void map_expect(const Map *map, const char *key);
enum { MAP_LEAD = 8 };
/* Makes room for `count` keys in all. */
void map_reserve(Map *map, size_t count);
void map_free(Map *map);
