/* `insdog cleanup`: after the dead runs' debts, all that was left, failed or kept. */
#include "run/closing/failed_closer.h"
#include "run/closing/recover.h"
#include "run/closing/retire.h"
#include "run/open/store_lock.h"
#include "run/run.h"
#include "run/schedule/session.h"

static const SceneRun cleaning = {.stage = STAGE_AFTER_ALL, .cleanup.cleans_up = true};

/* The pid of a run that builds or uses the instance; -1 if that is unknown; 0 if there is none, and
 * then this run holds the scene's lock of building. */
static pid_t lock_if_unused(Run *run, Owner owner) {
    pid_t holder = 0;
    if (!store_lock_try(run, lock_of_building(owner), &holder))
        return holder ? holder : -1;
    holder = locks_holder(run->store, lock_of_use(owner));
    if (holder)
        store_lock_release(run, lock_of_building(owner));
    return holder;
}

/* An old closer would act on the newer instance, whose names it is likely to share. */
static bool may_try_again(Run *run, StoredInstance *failed) {
    if (run->cleanup->forgets)
        return true;
    if (store_has_open_instance(run->store, &run->arena, failed->owner, failed->opened_at)) {
        events_notice(
            &run->events, false, "not trying '%s' again: '%s' has been opened anew since it failed",
            failed->debt.closer ? failed->debt.closer : "its closer", failed->owner.scene);
        return false;
    }
    closer_update_from_file(run, &failed->debt);
    return true;
}

static void close_locked(Task *task, StoredInstance *instance) {
    Run *run = task->run;
    Owner owner = instance->owner;
    const char *refusal = NULL;
    Retirement retirement = {.scene_run = &cleaning, .refusal = &refusal};
    if (instance->state == DEBT_KEPT) {
        retirement.notice =
            arena_format(&run->arena, "closing the kept state of '%s' in the scenario '%s'",
                         owner.scene, owner.scenario);
    } else if (run->cleanup->forgets && !value_get(instance->content, "resources")) {
        ledger_drop_debt(run->store, &instance->debt); /* The row is damaged. */
        return;
    } else if (instance->state == DEBT_FAILED && !may_try_again(run, instance)) {
        return;
    }
    retirement.instance = *instance;
    retire_locked(task, retirement);
    session_drive(task);
    if (refusal)
        events_notice(&run->events, true, "'%s' is still kept: %s", owner.scene, refusal);
    run->failed |= refusal != NULL;
}

static void close_instance(Task *task, StoredInstance instance) {
    Run *run = task->run;
    pid_t user = lock_if_unused(run, instance.owner);
    if (user) {
        events_notice(&run->events, false, "leaving '%s' alone: another run (pid %d) uses it",
                      instance.owner.scene, user > 0 ? (int)user : 0);
        return;
    }
    if (stored_instance_refresh(run->store, &run->arena, &instance))
        close_locked(task, &instance);
    store_lock_release(run, lock_of_building(instance.owner));
}

static void clean_up(Run *run) {
    Task task = {.run = run};
    const char *refusal = NULL;
    store_lock_wait(&task, (LockRequest){lock_of_cleanup(), &cleaning, "is cleaning up", &refusal});
    session_drive(&task);
    if (refusal)
        return;
    /* Read first, so that a closer which fails in the recovery is not tried again at once. */
    StoredInstances instances = stored_instances_read(run->store, &run->arena);
    recover_dead_runs(&task, &cleaning, &refusal);
    session_drive(&task);
    while (instances.count && run->halt < HALT_CLEAN_UP) {
        StoredInstance instance = VEC_POP(instances);
        if (cleanup_selects(run->cleanup, instance.owner))
            close_instance(&task, instance);
    }
    VEC_FREE(instances);
}

int run_cleanup(Store *store, const RunOptions *options, const CleanupOptions *cleanup) {
    Run run = session_prepare(store, options);
    run.cleanup = cleanup;
    if (session_begin(&run))
        clean_up(&run);
    return session_end(&run);
}
