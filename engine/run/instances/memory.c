#include "run/instances/memory.h"

struct InstanceMemory {
    Map openers, closers; /* sets of names */
    Map misses;           /* causes by key */
    Map used;             /* a set of keys */
};

InstanceMemory *instance_memory_new(void) {
    return xcalloc(1, sizeof(InstanceMemory));
}

void instance_memory_free(InstanceMemory *memory) {
    map_free(&memory->openers);
    map_free(&memory->closers);
    map_free(&memory->misses);
    map_free(&memory->used);
    free(memory);
}

void instance_memory_read_store(Run *run) {
    InstanceMemory *memory = run->instance_memory;
    KeptRows kept = ledger_kept(run->store, &run->arena);
    for (size_t i = 0; i < kept.count; i++)
        instance_memory_note_stored(memory, kept.items[i].owner.scene);
    VEC_FREE(kept);
    DebtRows debts = ledger_debts(run->store, &run->arena);
    for (size_t i = 0; i < debts.count; i++) {
        const DebtRow *debt = &debts.items[i];
        if (debt->state == DEBT_LEFT || debt->state == DEBT_FAILED)
            instance_memory_note_stored(memory, debt->opener.scene);
        if (debt->closer && (debt->state == DEBT_LEFT || debt->state == DEBT_KEPT))
            instance_memory_note_closer(memory, debt->closer);
    }
    VEC_FREE(debts);
}

void instance_memory_note_stored(InstanceMemory *memory, const char *scene) {
    *map_slot(&memory->openers, scene) = memory;
}

bool instance_memory_may_be_stored(const InstanceMemory *memory, const char *scene) {
    return map_get(&memory->openers, scene) != NULL;
}

void instance_memory_note_closer(InstanceMemory *memory, const char *scene) {
    *map_slot(&memory->closers, scene) = memory;
}

bool instance_memory_may_close(const InstanceMemory *memory, const char *scene) {
    return map_get(&memory->closers, scene) != NULL;
}

void instance_memory_note_miss(InstanceMemory *memory, const char *key, const char *cause) {
    *map_slot(&memory->misses, key) = (void *)cause;
}

const char *instance_memory_find_miss(const InstanceMemory *memory, const char *key) {
    return map_get(&memory->misses, key);
}

void instance_memory_note_use(InstanceMemory *memory, const char *key) {
    *map_slot(&memory->used, key) = memory;
}

bool instance_memory_is_used(const InstanceMemory *memory, const char *key) {
    return map_get(&memory->used, key) != NULL;
}
