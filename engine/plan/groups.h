/* Integers in lists, and lists by key: how graphs of a million scenes stay flat in memory. */
#pragma once

#include "base/memory.h"

#include <stdint.h>

typedef VEC(int32_t) IndexVec;

/* `count` integers, each -1. */
int32_t *indices_new(size_t count);

/* Key k has items[starts[k]] up to items[starts[k + 1]]. */
typedef struct Groups {
    uint32_t *starts;
    int32_t *items;
} Groups;

#define FOR_GROUP(at, groups, key)                                                                 \
    for (uint32_t at = (groups).starts[key]; (at) < (groups).starts[(key) + 1]; (at)++)

/* Groups the numbers below `count` by their keys, which lie `stride` bytes apart and are below
 * `key_count`. Each group is in rising order. */
Groups groups_make(const int32_t *keys, size_t stride, size_t count, size_t key_count);
/* Groups the indices of a VEC of structs by one member. */
#define GROUP_BY(vec, member, key_count)                                                           \
    groups_make((vec).count ? &(vec).items->member : NULL, sizeof *(vec).items, (vec).count,       \
                key_count)
/* Groups values rather than indices; they lie as the keys do. */
Groups groups_of_values(const int32_t *keys, const int32_t *values, size_t stride, size_t count,
                        size_t key_count);
/* Groups one member of a VEC of structs by another. */
#define GROUP_VALUES(vec, key, value, key_count)                                                   \
    groups_of_values((vec).count ? &(vec).items->key : NULL,                                       \
                     (vec).count ? &(vec).items->value : NULL, sizeof *(vec).items, (vec).count,   \
                     key_count)
void groups_free(Groups *groups);
