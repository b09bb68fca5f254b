#include "run/reuse/memory.h"

struct ReuseMemory {
    Map kept_scenes; /* a set of names */
    Map misses;      /* causes by kept_key */
};

ReuseMemory *reuse_memory_new(void) {
    return xcalloc(1, sizeof(ReuseMemory));
}

void reuse_memory_free(ReuseMemory *memory) {
    map_free(&memory->kept_scenes);
    map_free(&memory->misses);
    free(memory);
}

void reuse_memory_note_kept(ReuseMemory *memory, const char *scene) {
    *map_slot(&memory->kept_scenes, scene) = memory;
}

bool reuse_memory_may_be_kept(const ReuseMemory *memory, const char *scene) {
    return map_get(&memory->kept_scenes, scene) != NULL;
}

void reuse_memory_note_miss(ReuseMemory *memory, const char *key, const char *cause) {
    *map_slot(&memory->misses, key) = (void *)cause;
}

const char *reuse_memory_find_miss(const ReuseMemory *memory, const char *key) {
    return map_get(&memory->misses, key);
}
