#include "run/cleanup/close.h"

#include "run/acts/folders.h"
#include "run/acts/service_log.h"
#include "run/cleanup/debt.h"
#include "run/cleanup/journal.h"
#include "run/cleanup/state.h"
#include "run/events.h"
#include "run/halt.h"
#include "run/scene/perform.h"
#include "run/services/watch.h"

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
    if (!stopper_is_done(&release->stopper, run->loop, halt_level(run) == HALT_CLEAN_UP))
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
        folder_release(task->run, resource);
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

typedef struct Close {
    Frame frame;
    DebtList *list;
    Stage stage;
    const Scope *extra;
    Debt *debt; /* being paid */
    SceneRun scene_run;
    Outcome outcome;
} Close;

static Flow close_next(Task *task, void *frame);

static Flow after_closer(Task *task, void *frame) {
    Close *close = frame;
    if (halt_level(task->run) == HALT_CLEAN_UP && !status_is_success(close->outcome.status))
        return task_return(task);
    debt_note_closer(task->run, close->debt, &close->outcome);
    task_go(task, close_next);
    return debt_release(task, close->debt, NULL);
}

static Flow close_next(Task *task, void *frame) {
    Close *close = frame;
    Run *run = task->run;
    Debt *debt = close->list->newest;
    if (!debt || halt_level(run) == HALT_CLEAN_UP)
        return task_return(task);
    close->list->newest = debt->older;
    close->debt = debt;
    close->outcome = (Outcome){.status = STATUS_PASSED};
    services_expect_end(run, debt);
    if (debt->row.state == DEBT_FAILED && !run->cleanup->command) /* a stand-in has tried */
        return debt_release(task, debt, NULL);
    task_go(task, after_closer);
    if (debt->closer && run->cleanup->command && run->cleanup->command->forgets) {
        events_notice(run, false, "forgetting that '%s' closes '%s'", debt->closer->name,
                      debt->opener.scene->name);
        return FLOW_GO;
    }
    if (!debt->closer)
        return FLOW_GO;
    const SceneRun *opener = &debt->opener;
    close->scene_run =
        (SceneRun){.scenario_run = opener->scenario_run,
                   .scene = debt->closer,
                   .node = opener->node,
                   .stage = close->stage,
                   .role = ROLE_CLOSER,
                   .serves = opener->scene->name,
                   .visible = scope_overlay(&run->arena, close->extra, opener->visible),
                   .cleanup.cleans_up = true,
                   .cleanup.leaves_closer = true,
                   .cleanup.closer_depth = opener->cleanup.closer_depth + 1,
                   .cleanup.own_debts = close->list,
                   .cleanup.member_debts = close->list,
                   .cleanup.late_debts = close->list};
    return perform(task, &close->scene_run, &close->outcome);
}

Flow debts_close(Task *task, DebtList *list, Stage stage, const Scope *extra) {
    Close *close = TASK_PUSH(task, Close, close_next);
    close->list = list;
    close->stage = stage;
    close->extra = extra;
    return FLOW_GO;
}
