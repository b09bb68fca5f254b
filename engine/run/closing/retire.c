#include "run/closing/retire.h"

#include "run/closing/close.h"
#include "run/open/store_lock.h"

typedef struct RetireFrame {
    Frame frame;
    Retirement asked;
    StoredInstances dependents; /* still to close */
} RetireFrame;

static Flow release_use(Task *task, void *frame) {
    RetireFrame *self = frame;
    store_lock_release(task->run, lock_of_use(self->asked.instance.owner));
    VEC_FREE(self->dependents);
    return task_return(task);
}

/* The debts become this run's before any is paid, so that a kill leaves nothing half kept. A failed
 * closer stays failed, because only `insdog cleanup` tries that again. */
static bool take_over_debts(Run *run, const StoredInstance *instance, DebtList *list) {
    DebtRows rows = {0};
    bool is_taken = true;
    if (instance->state == DEBT_KEPT) {
        rows = ledger_debts_of_kept(run->store, &run->arena, instance->kept.id);
        is_taken = ledger_give_up(run->store, &instance->kept, run->record.id);
    } else {
        VEC_PUSH(rows, instance->debt);
    }
    for (size_t i = 0; i < rows.count && is_taken; i++) {
        DebtRow *row = &rows.items[i];
        if (instance->state != DEBT_FAILED) {
            row->state = DEBT_OWED;
            row->kept = 0;
            row->reason = NULL;
            row->run = run->record.id;
        }
        if (instance->state == DEBT_LEFT && !(is_taken = ledger_write_debt(run->store, row)))
            break;
        Debt *debt = journal_restore(run, row, list);
        if (debt)
            debt->was_put_off = true;
    }
    VEC_FREE(rows);
    return is_taken;
}

static Flow end_closing(Task *task, void *frame) {
    RetireFrame *self = frame;
    InstanceMemory *memory = task->run->instance_memory;
    size_t at = 0;
    while (memory->closing.items[at].instance != &self->asked.instance)
        at++;
    memory->closing.items[at] = VEC_LAST(memory->closing);
    memory->closing.count--;
    return task_go(task, release_use);
}

static Flow close_own_debts(Task *task, RetireFrame *self) {
    const Retirement *asked = &self->asked;
    DebtList *list = asked->hand_over ? asked->hand_over : ARENA_NEW(&task->run->arena, DebtList);
    if (!take_over_debts(task->run, &asked->instance, list))
        *asked->refusal = "its kept state cannot be closed, since the store cannot be written";
    VEC_PUSH(task->run->instance_memory->closing, (ClosingInstance){&asked->instance, task->slot});
    task_go(task, end_closing);
    return asked->hand_over ? FLOW_GO : debts_close(task, list, asked->scene_run->stage, NULL);
}

static Flow retire_next_dependent(Task *task, void *frame) {
    RetireFrame *self = frame;
    Arena *arena = &task->run->arena;
    if (*self->asked.refusal)
        return task_go(task, release_use);
    if (!self->dependents.count)
        return close_own_debts(task, self);
    StoredInstance dependent = VEC_POP(self->dependents);
    const char *base = self->asked.instance.owner.scene;
    *map_slot(&task->run->instance_memory->misses, instance_key(arena, dependent.owner)) =
        (void *)arena_format(arena, "'%s', which it depends on, was prepared anew", base);
    return retire(task, (Retirement){dependent, self->asked.scene_run, self->asked.refusal,
                                     .notice = arena_format(
                                         arena, "closing %s, which is built on '%s'",
                                         stored_instance_describe(arena, &dependent), base)});
}

/* Closing the newest dependent first means that nothing open stands on the one being closed. */
static Flow find_dependents(Task *task, void *frame) {
    RetireFrame *self = frame;
    Run *run = task->run;
    if (*self->asked.refusal)
        return task_return(task);
    Arena scratch = {0};
    StoredInstances all = stored_instances_read(run->store, &scratch);
    /* The store no longer lists what another slot is closing. Retiring that waits for the slot. */
    for (size_t i = 0; i < run->instance_memory->closing.count; i++)
        if (run->instance_memory->closing.items[i].slot != task->slot)
            VEC_PUSH(all, *run->instance_memory->closing.items[i].instance);
    for (size_t i = 0; i < all.count; i++)
        if (stored_instance_stands_on(&scratch, &all.items[i], &self->asked.instance))
            VEC_PUSH(self->dependents, stored_instance_copy(&run->arena, &all.items[i]));
    VEC_FREE(all);
    arena_free(&scratch);
    return task_go(task, retire_next_dependent);
}

Flow retire_locked(Task *task, Retirement retirement) {
    Owner owner = retirement.instance.owner;
    TASK_PUSH(task, RetireFrame, find_dependents)->asked = retirement;
    if (retirement.notice)
        events_notice(&task->run->events, false, "%s", retirement.notice);
    const char *purpose = arena_format(&task->run->arena, "still uses '%s'", owner.scene);
    return store_lock_wait(
        task, (LockRequest){lock_of_use(owner), retirement.scene_run, purpose, retirement.refusal});
}

static Flow release_building(Task *task, void *frame) {
    RetireFrame *self = frame;
    store_lock_release(task->run, lock_of_building(self->asked.instance.owner));
    return task_return(task);
}

static Flow after_building_lock(Task *task, void *frame) {
    RetireFrame *self = frame;
    if (*self->asked.refusal)
        return task_return(task);
    task_go(task, release_building);
    if (!stored_instance_refresh(task->run->store, &task->run->arena, &self->asked.instance))
        return FLOW_GO;
    return retire_locked(task, self->asked);
}

Flow retire(Task *task, Retirement retirement) {
    TASK_PUSH(task, RetireFrame, after_building_lock)->asked = retirement;
    return store_lock_wait_to_build(task, retirement.instance.owner, retirement.scene_run,
                                    retirement.refusal);
}
