#include "plan/groups.h"

#include <string.h>

int32_t *indices_new(size_t count) {
    return memset(xmalloc(count * sizeof(int32_t)), 0xFF, count * sizeof(int32_t));
}

static int32_t member_at(const int32_t *first, size_t stride, size_t index) {
    return *(const int32_t *)(const void *)((const char *)first + index * stride);
}

Groups groups_make(const int32_t *keys, size_t stride, size_t count, size_t key_count) {
    Groups groups = {xcalloc(key_count + 2, sizeof(uint32_t)), xcalloc(count, sizeof(int32_t))};
    for (size_t i = 0; i < count; i++)
        groups.starts[member_at(keys, stride, i) + 2]++;
    for (size_t key = 2; key < key_count + 2; key++)
        groups.starts[key] += groups.starts[key - 1];
    for (size_t i = 0; i < count; i++)
        groups.items[groups.starts[member_at(keys, stride, i) + 1]++] = (int32_t)i;
    return groups;
}

Groups groups_of_values(const int32_t *keys, const int32_t *values, size_t stride, size_t count,
                        size_t key_count) {
    Groups groups = groups_make(keys, stride, count, key_count);
    for (size_t i = 0; i < count; i++)
        groups.items[i] = member_at(values, stride, (size_t)groups.items[i]);
    return groups;
}

void groups_free(Groups *groups) {
    free(groups->starts);
    free(groups->items);
    *groups = (Groups){0};
}
