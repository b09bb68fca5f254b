#include "run/reuse/retire.h"

#include "run/cleanup/close.h"
#include "run/cleanup/journal.h"
#include "run/events.h"
#include "run/reuse/kept.h"
#include "run/reuse/memory.h"
#include "run/reuse/store_lock.h"

typedef struct Retirement {
    Frame frame;
    const SceneRun *scene_run;
    KeptRow kept;
    const char **refusal;
    KeptRows dependents; /* still to close; the last is under way */
    DebtList debts;
} Retirement;

static Flow retire_next_dependent(Task *task, void *frame);

static Flow finish(Task *task, void *frame) {
    Retirement *retirement = frame;
    if (*retirement->refusal)
        store_lock_release(task->run, lock_of_use(retirement->kept.owner));
    VEC_FREE(retirement->dependents);
    return task_return(task);
}

/* The state's debts become this run's before any is paid, so that a kill leaves nothing half kept.
 */
static Flow close_own_debts(Task *task, Retirement *retirement) {
    Run *run = task->run;
    DebtRows rows = ledger_debts_of_kept(run->store, &run->arena, retirement->kept.id);
    if (!ledger_give_up(run->store, &retirement->kept, run->record.id))
        *retirement->refusal = "its kept state cannot be closed, since the store cannot be written";
    for (size_t i = 0; i < rows.count && !*retirement->refusal; i++) {
        rows.items[i].state = DEBT_OWED;
        rows.items[i].kept = 0;
        rows.items[i].run = run->record.id;
        journal_restore(run, &rows.items[i], &retirement->debts);
    }
    VEC_FREE(rows);
    task_go(task, finish);
    return debts_close(task, &retirement->debts, retirement->scene_run->stage, NULL);
}

static Flow after_dependent(Task *task, void *frame) {
    Retirement *retirement = frame;
    Owner owner = VEC_POP(retirement->dependents).owner;
    store_lock_release(task->run, lock_of_use(owner));
    store_lock_release(task->run, lock_of_building(owner));
    return task_go(task, retire_next_dependent);
}

static Flow retire_dependent(Task *task, void *frame) {
    Retirement *retirement = frame;
    Run *run = task->run;
    KeptRow *dependent = &VEC_LAST(retirement->dependents);
    if (*retirement->refusal)
        return task_go(task, finish);
    task_go(task, after_dependent);
    if (!ledger_find_kept(run->store, &run->arena, dependent->owner, dependent))
        return FLOW_GO;
    const char *cause = arena_format(&run->arena, "'%s', which it depends on, was prepared anew",
                                     retirement->kept.owner.scene);
    reuse_memory_note_miss(run->reuse, kept_key(&run->arena, dependent->owner), cause);
    events_notice(run, false, "closing the kept state of '%s', which is built on '%s'",
                  dependent->owner.scene, retirement->kept.owner.scene);
    return retire_kept(task, retirement->scene_run, dependent, retirement->refusal);
}

static Flow retire_next_dependent(Task *task, void *frame) {
    Retirement *retirement = frame;
    if (*retirement->refusal)
        return task_go(task, finish);
    if (!retirement->dependents.count)
        return close_own_debts(task, retirement);
    Owner owner = VEC_LAST(retirement->dependents).owner;
    const char *purpose = arena_format(&task->run->arena, "is preparing '%s'", owner.scene);
    task_go(task, retire_dependent);
    return store_lock_wait(task, (LockRequest){lock_of_building(owner), retirement->scene_run,
                                               purpose, retirement->refusal});
}

/* State is always newer than the state it is built on, so nothing is built on the newest dependent.
 */
static Flow find_dependents(Task *task, void *frame) {
    Retirement *retirement = frame;
    Run *run = task->run;
    if (*retirement->refusal)
        return task_return(task);
    const char *key = kept_key(&run->arena, retirement->kept.owner);
    KeptRows all = ledger_kept(run->store, &run->arena);
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].id > retirement->kept.id && kept_is_built_on(&all.items[i], key))
            VEC_PUSH(retirement->dependents, all.items[i]);
    VEC_FREE(all);
    return task_go(task, retire_next_dependent);
}

Flow retire_kept(Task *task, const SceneRun *scene_run, const KeptRow *kept, const char **refusal) {
    Retirement *retirement = TASK_PUSH(task, Retirement, find_dependents);
    retirement->scene_run = scene_run;
    retirement->kept = *kept;
    retirement->refusal = refusal;
    const char *purpose = arena_format(&task->run->arena, "still uses '%s'", kept->owner.scene);
    return store_lock_wait(task,
                           (LockRequest){lock_of_use(kept->owner), scene_run, purpose, refusal});
}
