/* The instances that outlive their run: kept state, what a test left up, and what a failed closer
 * did not close. */
#pragma once

#include "base/map.h"
#include "store/ledger.h"

typedef struct StoredInstance {
    Owner owner;
    DebtState state; /* DEBT_KEPT, DEBT_LEFT or DEBT_FAILED */
    Micros opened_at;
    const Value *content; /* of its row */
    KeptRow kept;         /* with DEBT_KEPT */
    DebtRow debt;         /* otherwise */
} StoredInstance;

typedef VEC(StoredInstance) StoredInstances;

typedef struct StoredRows {
    KeptRows kept;
    DebtRows debts;
} StoredRows;

StoredRows stored_rows_read(Store *store, Arena *arena);
void stored_rows_free(StoredRows *rows);

StoredInstance stored_instance_of_kept(const KeptRow *kept);
StoredInstance stored_instance_of_debt(const DebtRow *debt);
/* A copy that has only what stored_instance_refresh needs. */
StoredInstance stored_instance_copy(Arena *arena, const StoredInstance *instance);
/* Oldest first, less the debts of live runs, which those runs look after. The caller frees the
 * vector. */
StoredInstances stored_instances_of(Store *store, StoredRows rows);
StoredInstances stored_instances_read(Store *store, Arena *arena);
/* Reads the instance's row again. False if another run has closed the instance meanwhile. */
bool stored_instance_refresh(Store *store, Arena *arena, StoredInstance *instance);
/* Finds the newest instance of the scene that a run which has ended left up. */
bool stored_instance_find_left(Store *store, Arena *arena, Owner owner, StoredInstance *found);
/* Whether `dependent` has to be closed before `base` is. */
bool stored_instance_stands_on(Arena *arena, const StoredInstance *dependent,
                               const StoredInstance *base);
/* Whether any instance of the scene that was opened after `since` is open or kept, in any run. */
bool store_has_open_instance(Store *store, Arena *arena, Owner owner, Micros since);
/* "the kept state of 'db'", for messages. */
const char *stored_instance_describe(Arena *arena, const StoredInstance *instance);

/* A stored instance whose debts that slot is paying now. */
typedef struct ClosingInstance {
    const StoredInstance *instance;
    int slot;
} ClosingInstance;

/* What a run remembers about stored instances, so that most scenes need no look into the store.
 * Every key is borrowed. */
typedef struct InstanceMemory {
    Map openers, closers; /* the names of scenes, in any scenario, that may be such */
    Map misses;           /* by instance_key: why this run closed the instance */
    Map used;             /* the instance_keys of the kept state that this run relies on */
    VEC(ClosingInstance) closing;
} InstanceMemory;

/* Notes the names of all openers and closers in the rows. */
void instance_memory_read(InstanceMemory *memory, StoredRows rows);
void instance_memory_free(InstanceMemory *memory);
