/* `insdog cleanup`: after the dead runs' debts, all that was left, failed or kept. */
#include "run/cleanup/close.h"
#include "run/cleanup/journal.h"
#include "run/cleanup/recover.h"
#include "run/cleanup/state.h"
#include "run/events.h"
#include "run/halt.h"
#include "run/reuse/retire.h"
#include "run/reuse/store_lock.h"
#include "run/session.h"

static const SceneRun cleaning = {.stage = STAGE_AFTER_ALL, .cleanup.cleans_up = true};

static void pay(Task *task, const DebtRow *row) {
    DebtList list = {0};
    if (task->run->cleanup->command->forgets && !value_get(row->content, "resources"))
        ledger_drop_debt(task->run->store, row); /* the row is damaged */
    else
        journal_restore(task->run, row, &list);
    debts_close(task, &list, cleaning.stage, NULL);
    session_drive(task);
}

static void close_kept(Task *task, KeptRow kept) {
    Run *run = task->run;
    pid_t holder = 0;
    const char *refusal = NULL;
    bool may_build = store_lock_try(run, lock_of_building(kept.owner), &holder);
    holder = may_build ? locks_holder(run->store, lock_of_use(kept.owner)) : holder;
    if (!may_build || holder) {
        events_notice(run, false, "leaving '%s' alone: another run (pid %d) uses it",
                      kept.owner.scene, (int)holder);
    } else if (ledger_find_kept(run->store, &run->arena, kept.owner, &kept)) {
        events_notice(run, false, "closing the kept state of '%s' in the scenario '%s'",
                      kept.owner.scene, kept.owner.scenario);
        retire_kept(task, &cleaning, &kept, &refusal);
        session_drive(task);
    }
    if (refusal)
        events_notice(run, true, "'%s' is still kept: %s", kept.owner.scene, refusal);
    run->failed |= refusal != NULL;
    store_lock_release(run, lock_of_use(kept.owner));
    store_lock_release(run, lock_of_building(kept.owner));
}

/* A failed closer is tried again only if it failed before this command began. */
static void close_the_rest(Task *task, DebtRows debts) {
    Run *run = task->run;
    KeptRows kept = ledger_kept(run->store, &run->arena);
    while ((debts.count || kept.count) && halt_level(run) < HALT_CLEAN_UP) {
        if (kept.count && (!debts.count || VEC_LAST(kept).built_at > VEC_LAST(debts).opened_at)) {
            KeptRow row = VEC_POP(kept);
            if (cleanup_selects(run, row.owner))
                close_kept(task, row);
            continue;
        }
        const DebtRow *row = &VEC_POP(debts);
        bool waits_for_cleanup = row->state == DEBT_LEFT || row->state == DEBT_FAILED;
        if (waits_for_cleanup && cleanup_selects(run, row->opener) &&
            !locks_run_is_alive(run->store, row->run))
            pay(task, row);
    }
    VEC_FREE(kept);
}

static void clean_up(Run *run) {
    Task task = {.run = run};
    const char *refusal = NULL;
    store_lock_wait(&task, (LockRequest){lock_of_cleanup(), &cleaning, "is cleaning up", &refusal});
    session_drive(&task);
    if (refusal)
        return;
    DebtRows debts = ledger_debts(run->store, &run->arena);
    recover_dead_runs(&task, &cleaning, &refusal);
    session_drive(&task);
    close_the_rest(&task, debts);
    VEC_FREE(debts);
}

int run_cleanup(Store *store, const RunOptions *options, const CleanupOptions *cleanup) {
    Run run = {.options = options, .store = store, .secrets = secrets_new()};
    if (session_begin(&run)) {
        run.cleanup->command = cleanup;
        clean_up(&run);
    }
    return session_end(&run);
}
