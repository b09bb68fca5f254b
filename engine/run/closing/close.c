#include "run/closing/close.h"

#include "run/acts/service_log.h"
#include "run/closing/closer_needs.h"
#include "run/closing/failed_closer.h"
#include "run/open/folders.h"
#include "run/records/services.h"

typedef struct Release {
    Frame frame;
    Debt *debt;
    const Resource *down_to;
    Stopper stopper;
    Micros stopped; /* when the group was gone, or 0 */
} Release;

static Flow release_next(Task *task, void *frame);

static Flow wait_until_released(Task *task, void *frame) {
    Release *release = frame;
    Run *run = task->run;
    Resource *resource = release->debt->resources;
    if (!stopper_is_done(&release->stopper, run->loop, run->halt == HALT_CLEAN_UP))
        return FLOW_WAIT;
    release->stopped = release->stopped ? release->stopped : loop_now(run->loop);
    if (!resource_log_has_ended(run->loop, resource, release->stopped))
        return FLOW_WAIT;
    loop_untrack(run->loop, (pid_t)resource->group.leader);
    loop_untrack(run->loop, resource->log_masker);
    service_log_mask(resource->path, run->secrets);
    release->debt->resources = resource->older;
    journal_write(run, release->debt);
    return task_go(task, release_next);
}

static Flow release_next(Task *task, void *frame) {
    Release *release = frame;
    const Resource *resource = release->debt->resources;
    if (resource == release->down_to)
        return task_return(task);
    if (resource->is_folder) {
        folder_release(&task->run->events, resource);
        release->debt->resources = resource->older;
        journal_write(task->run, release->debt);
        return FLOW_GO;
    }
    services_unwatch(task->run, resource);
    release->stopped = 0;
    stopper_begin(&release->stopper, task->run->loop, group_find(&resource->group));
    return task_go(task, wait_until_released);
}

Flow debt_release(Task *task, Debt *debt, const Resource *down_to) {
    if (!debt)
        return FLOW_GO;
    Release *release = TASK_PUSH(task, Release, release_next);
    release->debt = debt;
    release->down_to = down_to;
    return FLOW_GO;
}

typedef struct Payment {
    Frame frame;
    Debt *debt;
    Stage stage;
    const Scope *extra;
    const char *excuse; /* from closer_find_excuse */
    bool awaits_file;   /* if the closer fails */
    SceneRun closer;
    Outcome outcome;
} Payment;

static Flow end_payment(Task *task, void *frame) {
    ((Payment *)frame)->debt->is_being_paid = false;
    return task_return(task);
}

static Flow close_what_closer_opened(Task *task, void *frame) {
    Payment *payment = frame;
    DebtList *opened = payment->closer.cleanup.own_debts;
    task_go(task, end_payment);
    return opened ? debts_close(task, opened, payment->stage, payment->extra) : FLOW_GO;
}

static Flow release_resources(Task *task, Payment *payment) {
    task_go(task, close_what_closer_opened);
    return debt_release(task, payment->debt, NULL);
}

static Flow after_closer(Task *task, void *frame) {
    Payment *payment = frame;
    Debt *debt = payment->debt;
    if (task->run->halt == HALT_CLEAN_UP && !status_is_success(payment->outcome.status))
        return task_go(task, end_payment);
    if (payment->awaits_file && status_is_failure(payment->outcome.status)) {
        closer_put_off(task->run, debt, &payment->outcome);
        return release_resources(task, payment);
    }
    if (payment->excuse && status_is_failure(payment->outcome.status))
        events_notice(&task->run->events, true,
                      "'%s' could not close '%s', since %s; `insdog cleanup` tries again, and "
                      "`insdog cleanup --forget` drops it",
                      debt->closer->name, debt->opener.scene->name, payment->excuse);
    debt_note_closer(task->run, debt, &payment->outcome);
    return release_resources(task, payment);
}

static Flow run_closer(Task *task, void *frame) {
    Payment *payment = frame;
    task_go(task, after_closer);
    return task_perform(task, &payment->closer, &payment->outcome);
}

static Flow prepare_closer(Task *task, Payment *payment) {
    Run *run = task->run;
    const SceneRun *opener = &payment->debt->opener;
    bool is_restored = opener->scenario_run->is_restored;
    DebtList *opened = ARENA_NEW(&run->arena, DebtList);
    payment->excuse = is_restored ? closer_find_excuse(run, payment->debt) : NULL;
    payment->awaits_file = is_restored && closer_may_await_file(run, payment->debt);
    payment->closer = (SceneRun){
        .scenario_run = opener->scenario_run,
        .scene = payment->debt->closer,
        .node = opener->node,
        .stage = payment->stage,
        .role = ROLE_CLOSER,
        .serves = payment->debt->closer->extras->is_deferred ? payment->debt->row.opener.scene
                                                             : opener->scene->name,
        .visible = scope_overlay(&run->arena, payment->extra, opener->visible),
        .tolerated = payment->excuse || payment->awaits_file,
        .cleanup = {.cleans_up = true,
                    .is_closer = true,
                    .leaves_closer = true,
                    .closer_depth = opener->cleanup.closer_depth + 1,
                    .own_debts = opened,
                    .member_debts = opened,
                    .late_debts = opened}};
    task_go(task, run_closer);
    return is_restored ? closer_bring_up_needs(task, payment->debt, &payment->closer) : FLOW_GO;
}

static Flow begin_payment(Task *task, void *frame) {
    Payment *payment = frame;
    Run *run = task->run;
    Debt *debt = payment->debt;
    const CleanupOptions *command = run->cleanup;
    if (run->halt == HALT_CLEAN_UP)
        return task_return(task);
    if (debt->is_being_paid)
        return task_wait_for_other_slot(task);
    Debt *dependent =
        scene_run_holder(&debt->opener)->is_shared ? debt_find_unplanned(run->debts, debt) : NULL;
    if (dependent)
        return debt_pay(task, dependent, payment->stage, NULL);
    debt->is_being_paid = true;
    services_expect_end(run, debt);
    if (!debt->closer && !debt->resources)
        journal_write(run, debt); /* A row that was cut off before it had anything to close. */
    if (debt->closer && command && command->forgets) {
        events_notice(&run->events, false, "forgetting that '%s' closes '%s'", debt->closer->name,
                      debt->opener.scene->name);
        debt_note_closer(run, debt, &(Outcome){.status = STATUS_PASSED});
    }
    /* Outside `insdog cleanup`, a closer that has failed is not tried again. */
    if (!debt->closer || (debt->row.state == DEBT_FAILED && !command))
        return release_resources(task, payment);
    return prepare_closer(task, payment);
}

Flow debt_pay(Task *task, Debt *debt, Stage stage, const Scope *extra) {
    Payment *payment = TASK_PUSH(task, Payment, begin_payment);
    payment->debt = debt;
    payment->stage = stage;
    payment->extra = extra;
    return FLOW_GO;
}

typedef struct Close {
    Frame frame;
    DebtList *list;
    Stage stage;
    const Scope *extra;
} Close;

static Flow close_next(Task *task, void *frame) {
    Close *close = frame;
    Debt *debt = close->list->newest;
    if (!debt || task->run->halt == HALT_CLEAN_UP)
        return task_return(task);
    close->list->newest = debt->older;
    return debt_pay(task, debt, close->stage, close->extra);
}

Flow debts_close(Task *task, DebtList *list, Stage stage, const Scope *extra) {
    Close *close = TASK_PUSH(task, Close, close_next);
    close->list = list;
    close->stage = stage;
    close->extra = extra;
    return FLOW_GO;
}
