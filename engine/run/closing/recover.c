#include "run/closing/recover.h"

#include "run/closing/close.h"
#include "run/open/store_lock.h"

#include <inttypes.h>

typedef struct Recovery {
    Frame frame;
    const SceneRun *scene_run;
    const char **refusal;
    RunIds dead;
    VEC(Stopper) stoppers;
    DebtList debts;
} Recovery;

/* A dead run that this run has dealt with stays listed if the store cannot be written, or if
 * `cleanup` selects other scenarios. Its debts must not be paid twice. */
static RunIds find_new_dead_runs(const Run *run) {
    RunIds dead = ledger_dead_runs(run->store);
    size_t kept = 0;
    for (size_t i = 0; i < dead.count; i++) {
        bool is_new = true;
        for (size_t known = 0; known < run->debts->recovered.count; known++)
            is_new &= run->debts->recovered.items[known] != dead.items[i];
        if (is_new)
            dead.items[kept++] = dead.items[i];
    }
    dead.count = kept;
    return dead;
}

static Flow finish(Task *task, void *frame) {
    Recovery *recovery = frame;
    for (size_t i = 0; i < recovery->dead.count; i++)
        VEC_PUSH(task->run->debts->recovered, recovery->dead.items[i]);
    store_lock_release(task->run, lock_of_recovery());
    VEC_FREE(recovery->dead);
    VEC_FREE(recovery->stoppers);
    return task_return(task);
}

static void take_over_debts(Run *run, int64_t dead_run, DebtList *list) {
    DebtRows rows = ledger_debts_of_run(run->store, &run->arena, dead_run);
    bool has_announced = false;
    for (size_t i = 0; i < rows.count; i++) {
        const DebtRow *row = &rows.items[i];
        if (!cleanup_selects(run->cleanup, row->opener))
            continue;
        if (!has_announced)
            events_notice(&run->events, false, "finishing the clean-up that run %" PRId64 " owed",
                          dead_run);
        has_announced = true;
        if (row->state == DEBT_OPENING && row->closer)
            debt_warn_of_half_open(run, row, "was cut off midway");
        journal_restore(run, row, list);
    }
    VEC_FREE(rows);
}

static Flow wait_for_steps(Task *task, void *frame) {
    Recovery *recovery = frame;
    Run *run = task->run;
    bool all_gone = true;
    for (size_t i = 0; i < recovery->stoppers.count; i++)
        all_gone &=
            stopper_is_done(&recovery->stoppers.items[i], run->loop, run->halt == HALT_CLEAN_UP);
    if (!all_gone)
        return FLOW_WAIT;
    for (size_t i = 0; i < recovery->dead.count; i++) {
        workspace_tidy_dead(store_folder(run->store), recovery->dead.items[i]);
        ledger_mark_killed(run->store, recovery->dead.items[i]);
        take_over_debts(run, recovery->dead.items[i], &recovery->debts);
    }
    task_go(task, finish);
    return debts_close(task, &recovery->debts, recovery->scene_run->stage, NULL);
}

static void stop_steps(Run *run, Recovery *recovery, int64_t dead_run) {
    GroupVec steps = workspace_steps_of_dead(store_folder(run->store), dead_run);
    for (size_t i = 0; i < steps.count; i++) {
        pid_t group = group_find(&steps.items[i]);
        if (!group)
            continue;
        events_notice(&run->events, false,
                      "ending a step that run %" PRId64 " left running (pid %d)", dead_run,
                      (int)group);
        VEC_PUSH(recovery->stoppers, (Stopper){0});
        if (steps.items[i].leader) {
            stopper_begin(&VEC_LAST(recovery->stoppers), run->loop, group);
            continue;
        }
        /* Only the mark is known, which a shell's jobs bear in groups of their own. */
        steps.items[i].leader = group;
        stopper_begin_with_strays(&VEC_LAST(recovery->stoppers), run->loop, &steps.items[i]);
    }
    VEC_FREE(steps);
}

static Flow begin(Task *task, void *frame) {
    Recovery *recovery = frame;
    if (*recovery->refusal)
        return task_return(task);
    recovery->dead = find_new_dead_runs(task->run); /* again, now that no other run is recovering */
    for (size_t i = 0; i < recovery->dead.count; i++)
        stop_steps(task->run, recovery, recovery->dead.items[i]);
    return task_go(task, wait_for_steps);
}

Flow recover_dead_runs(Task *task, const SceneRun *scene_run, const char **refusal) {
    RunIds dead = find_new_dead_runs(task->run);
    bool is_needed = dead.count > 0;
    VEC_FREE(dead);
    *refusal = NULL;
    if (!is_needed)
        return FLOW_GO;
    Recovery *recovery = TASK_PUSH(task, Recovery, begin);
    recovery->scene_run = scene_run;
    recovery->refusal = refusal;
    return store_lock_wait(task, (LockRequest){lock_of_recovery(), scene_run,
                                               "is finishing a dead run's clean-up", refusal});
}
