#include "run/open/stored.h"

#include "run/open/owner.h"
#include "store/locks.h"

StoredInstance stored_instance_of_kept(const KeptRow *kept) {
    return (StoredInstance){kept->owner, DEBT_KEPT, kept->built_at, kept->content, .kept = *kept};
}

StoredInstance stored_instance_of_debt(const DebtRow *debt) {
    return (StoredInstance){debt->opener, debt->state, debt->opened_at, debt->content,
                            .debt = *debt};
}

StoredInstance stored_instance_copy(Arena *arena, const StoredInstance *instance) {
    Owner owner = {arena_strdup(arena, instance->owner.scenario),
                   arena_strdup(arena, instance->owner.scenario_key),
                   arena_strdup(arena, instance->owner.scene)};
    return (StoredInstance){owner, instance->state, instance->opened_at,
                            .kept.id = instance->kept.id, .debt.id = instance->debt.id};
}

static bool has_outlived_run(Store *store, const DebtRow *debt) {
    return (debt->state == DEBT_LEFT || debt->state == DEBT_FAILED) &&
           !locks_run_is_alive(store, debt->run);
}

StoredRows stored_rows_read(Store *store, Arena *arena) {
    StoredRows rows = {.kept = ledger_kept(store, arena)};
    rows.debts = ledger_debts(store, arena);
    return rows;
}

void stored_rows_free(StoredRows *rows) {
    VEC_FREE(rows->kept);
    VEC_FREE(rows->debts);
}

/* Each table is in order of opening, whatever the clock did, so the two are merged, not sorted. */
StoredInstances stored_instances_of(Store *store, StoredRows rows) {
    StoredInstances instances = {0};
    KeptRows kept = rows.kept;
    DebtRows debts = rows.debts;
    size_t next_kept = 0;
    for (size_t i = 0; i <= debts.count; i++) {
        if (i < debts.count && !has_outlived_run(store, &debts.items[i]))
            continue;
        Micros until = i < debts.count ? debts.items[i].opened_at : INT64_MAX;
        for (; next_kept < kept.count && kept.items[next_kept].built_at <= until; next_kept++)
            VEC_PUSH(instances, stored_instance_of_kept(&kept.items[next_kept]));
        if (i < debts.count)
            VEC_PUSH(instances, stored_instance_of_debt(&debts.items[i]));
    }
    return instances;
}

StoredInstances stored_instances_read(Store *store, Arena *arena) {
    StoredRows rows = stored_rows_read(store, arena);
    StoredInstances instances = stored_instances_of(store, rows);
    stored_rows_free(&rows);
    return instances;
}

bool stored_instance_refresh(Store *store, Arena *arena, StoredInstance *instance) {
    if (instance->state == DEBT_KEPT) {
        KeptRow kept = {0};
        if (!ledger_find_kept(store, arena, instance->owner, &kept) || kept.id != instance->kept.id)
            return false;
        *instance = stored_instance_of_kept(&kept);
        return true;
    }
    DebtRows debts = ledger_debts_of_opener(store, arena, instance->owner);
    bool is_there = false;
    for (size_t i = 0; i < debts.count && !is_there; i++) {
        const DebtRow *debt = &debts.items[i];
        is_there = debt->id == instance->debt.id && debt->opened_at == instance->opened_at &&
                   debt->state == instance->state;
        if (is_there)
            *instance = stored_instance_of_debt(debt);
    }
    VEC_FREE(debts);
    return is_there;
}

bool stored_instance_find_left(Store *store, Arena *arena, Owner owner, StoredInstance *found) {
    DebtRows debts = ledger_debts_of_opener(store, arena, owner);
    bool is_found = false;
    while (debts.count && !is_found) {
        const DebtRow *debt = &VEC_POP(debts);
        is_found = debt->state == DEBT_LEFT && has_outlived_run(store, debt);
        if (is_found)
            *found = stored_instance_of_debt(debt);
    }
    VEC_FREE(debts);
    return is_found;
}

bool stored_instance_stands_on(Arena *arena, const StoredInstance *dependent,
                               const StoredInstance *base) {
    bool are_kept = dependent->state == DEBT_KEPT && base->state == DEBT_KEPT;
    bool is_newer =
        are_kept ? dependent->kept.id > base->kept.id : dependent->opened_at > base->opened_at;
    if (!is_newer || owner_equal(dependent->owner, base->owner) ||
        dependent->state == DEBT_FAILED || base->state == DEBT_FAILED)
        return false;
    const Value *entry = content_built_on(dependent->content, instance_key(arena, base->owner));
    /* Kept state is meant to outlast set-up that is not kept; its check decides whether it has. */
    return entry && (dependent->state == DEBT_LEFT || !built_on_is_unkept(entry));
}

bool store_has_open_instance(Store *store, Arena *arena, Owner owner, Micros since) {
    KeptRow kept = {0};
    bool is_open = ledger_find_kept(store, arena, owner, &kept);
    DebtRows debts = ledger_debts_of_opener(store, arena, owner);
    for (size_t i = 0; i < debts.count; i++)
        is_open |= debts.items[i].state != DEBT_FAILED && debts.items[i].opened_at > since;
    VEC_FREE(debts);
    return is_open;
}

const char *stored_instance_describe(Arena *arena, const StoredInstance *instance) {
    return arena_format(
        arena, instance->state == DEBT_KEPT ? "the kept state of '%s'" : "what '%s' left open",
        instance->owner.scene);
}

void instance_memory_read(InstanceMemory *memory, StoredRows rows) {
    for (size_t i = 0; i < rows.kept.count; i++)
        *map_slot(&memory->openers, rows.kept.items[i].owner.scene) = memory;
    for (size_t i = 0; i < rows.debts.count; i++) {
        const DebtRow *debt = &rows.debts.items[i];
        if (debt->state == DEBT_LEFT || debt->state == DEBT_FAILED)
            *map_slot(&memory->openers, debt->opener.scene) = memory;
        if (debt->closer && (debt->state == DEBT_LEFT || debt->state == DEBT_KEPT))
            *map_slot(&memory->closers, debt->closer) = memory;
    }
}

void instance_memory_free(InstanceMemory *memory) {
    map_free(&memory->openers);
    map_free(&memory->closers);
    map_free(&memory->misses);
    map_free(&memory->used);
    VEC_FREE(memory->closing);
}
