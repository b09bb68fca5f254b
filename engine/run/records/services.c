#include "run/records/services.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/open/journal.h"
#include "run/services/ending.h"
#include "run/services/state.h"

static Watch **find_watch(const Run *run, const Resource *service) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        if (text_equal(run->services->watches.items[i]->service.group.mark, service->group.mark))
            return &run->services->watches.items[i];
    return NULL;
}

static Watch *add_watch(Run *run, const SceneRun *scene_run, const Resource *service,
                        const char *name, Monitor monitor) {
    if (!run->services)
        run->services = ARENA_NEW(&run->arena, Services);
    Watch *watch = ARENA_NEW(&run->arena, Watch);
    *watch = (Watch){.service = *service, .opener = *scene_run, .name = name, .monitor = monitor};
    VEC_PUSH(run->services->watches, watch);
    return watch;
}

static void add_user(Run *run, Watch *watch, const Node *node) {
    if (node)
        watch->users = arena_copy(&run->arena, &(WatchUser){watch->users, node}, sizeof(WatchUser));
}

void services_watch(Run *run, const SceneRun *scene_run, const Resource *service,
                    const struct Action *starter) {
    Watch *watch = add_watch(run, scene_run, service, scene_run->scene->name,
                             monitor_of_child((pid_t)service->group.leader));
    watch->starter = starter;
    add_user(run, watch, scene_run->node);
    VEC_PUSH(run->services->marks, (LogMark){.watch = watch});
    loop_wake(run->loop); /* it may have ended already */
}

void services_watch_kept(Run *run, const SceneRun *scene_run, int64_t kept) {
    DebtRows debts = ledger_debts_of_kept(run->store, &run->arena, kept);
    for (size_t i = 0; i < debts.count; i++) {
        const DebtRow *row = &debts.items[i];
        for (const Resource *at = row->services ? journal_resources(&run->arena, row) : NULL; at;
             at = at->older) {
            if (at->is_folder)
                continue;
            Watch **known = find_watch(run, at);
            Watch *watch = known ? *known
                                 : add_watch(run, scene_run, at, row->opener.scene,
                                             monitor_open(run->loop, (pid_t)at->group.leader));
            watch->kept = kept;
            add_user(run, watch, scene_run->node);
        }
    }
    VEC_FREE(debts);
}

/* Whether another run, or `insdog cleanup`, has taken the service's kept state to close it. */
static bool is_given_up(Run *run, const Watch *watch) {
    if (!watch->kept)
        return false;
    DebtRows debts = ledger_debts_of_kept(run->store, &run->arena, watch->kept);
    bool is_gone = !debts.count;
    VEC_FREE(debts);
    return is_gone;
}

/* A process that exits with 0 and leaves a daemon has handed the service over to that. */
static void look(Run *run, Watch *watch) {
    int status = 0;
    while (watch->monitor.pid && monitor_has_ended(&watch->monitor, run->loop, &status)) {
        monitor_close(&watch->monitor, run->loop);
        pid_t daemon = status == 0 ? group_find_oldest(&watch->service.group) : 0;
        if (daemon) {
            watch->monitor = monitor_open(run->loop, daemon);
        } else if (watch->starter) {
            watch->has_held_end = true;
            watch->held_status = status;
        } else if (service_crash_signal(status) || !is_given_up(run, watch)) {
            service_report_end(run, watch, status);
        }
    }
}

void services_release(Run *run, const struct Action *starter, bool has_failed) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++) {
        Watch *watch = run->services->watches.items[i];
        if (watch->starter != starter)
            continue;
        look(run, watch);
        watch->starter = NULL;
        if (watch->has_held_end && !has_failed)
            service_report_end(run, watch, watch->held_status);
    }
}

/* A service that the last test has just brought down may need a moment to finish dying. */
static void look_last(Run *run, Watch *watch) {
    look(run, watch);
    if (watch->monitor.pid)
        group_let_settle((pid_t)watch->service.group.leader);
    look(run, watch);
    monitor_close(&watch->monitor, run->loop);
}

void services_unwatch(Run *run, const Resource *service) {
    Watch **watch = service->is_folder ? NULL : find_watch(run, service);
    if (!watch)
        return;
    look_last(run, *watch);
    *watch = VEC_POP(run->services->watches);
}

void services_expect_end(Run *run, const Debt *debt) {
    for (const Resource *resource = debt->resources; resource; resource = resource->older)
        services_unwatch(run, resource);
    for (const DebtLink *part = debt->parts; part; part = part->older)
        for (const Resource *at = part->debt->resources; at; at = at->older)
            services_unwatch(run, at);
}

static bool undoes(const Run *run, const Node *cleanup, const Node *setup) {
    const Edge *edges = plan_edges(run->plan, cleanup);
    for (uint32_t i = 0; i < cleanup->edge_count; i++)
        if (edges[i].kind == EDGE_UNDOES && &run->plan->nodes.items[edges[i].node] == setup)
            return true;
    return false;
}

static bool is_there_to_end(const Run *run, const SceneRun *scene_run, const SceneRun *opener) {
    if (!scene_run->node || !opener->node)
        return false;
    if (scene_run->role == ROLE_CLEANUP && undoes(run, scene_run->node, opener->node))
        return true;
    const ScenarioRun *scenario_run = scene_run->scenario_run;
    return scenario_run == opener->scenario_run &&
           scenario_run_closes(scenario_run, scene_run->scene, opener->scene) &&
           (scenario_run->mode == MODE_PASSTHROUGH ||
            (scene_run->role == ROLE_HOOK && scene_run->node->test == opener->node->test));
}

void services_note_scene(Run *run, const SceneRun *scene_run) {
    for (size_t i = run->services ? run->services->watches.count : 0; i-- > 0;) {
        const Watch *watch = run->services->watches.items[i];
        if (is_there_to_end(run, scene_run, &watch->opener))
            services_unwatch(run, &watch->service);
    }
}

void services_want(Run *run) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        if (run->services->watches.items[i]->monitor.pid)
            monitor_want(&run->services->watches.items[i]->monitor, run->loop);
}

void services_look(Run *run) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        look(run, run->services->watches.items[i]);
}

void services_finish(Run *run) {
    if (!run->services)
        return;
    for (size_t i = 0; i < run->services->watches.count; i++)
        look_last(run, run->services->watches.items[i]);
    VEC_FREE(run->services->watches);
    VEC_FREE(run->services->marks);
    run->services = NULL;
}
