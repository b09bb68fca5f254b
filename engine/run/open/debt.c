#include "run/open/debt.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/core/nodes.h"

/* A process that left the service's group may hold the log open for ever. */
#define LOG_MASKER_PATIENCE (200 * MILLISECOND)

static Debt *debt_new(Run *run, const SceneRun *scene_run) {
    const Scenario *scenario = scene_run->scenario_run->scenario;
    Debt *debt = ARENA_NEW(&run->arena, Debt);
    debt->opener = *scene_run;
    debt->origin = origin_of_scene(scenario, scene_run_holder(scene_run));
    debt->row = (DebtRow){.run = run->record.id,
                          .state = DEBT_OPENING,
                          .opener = owner_of(&run->arena, scenario, scene_run_holder(scene_run)),
                          .opened_at = clock_wall()};
    debt->key = instance_key(&run->arena, debt->row.opener);
    debt->older_in_run = run->debts->newest;
    run->debts->newest = debt;
    return debt;
}

bool debt_is_open(const Debt *debt) {
    return debt->resources || (debt->closer && debt->row.state != DEBT_FAILED);
}

bool debt_closes_soon(const Debt *debt) {
    return debt_is_open(debt) && debt->opener.scenario_run->is_restored &&
           debt->row.state != DEBT_LEFT;
}

static DebtLink *first_unpaid(DebtLink *link) {
    while (link && link->debt->row.state != DEBT_OPENING && !debt_is_open(link->debt))
        link = link->older;
    return link;
}

static void index_add(Run *run, Map *index, const char *key, Debt *debt) {
    void **newest = map_slot(index, key);
    *newest = arena_copy(&run->arena, &(DebtLink){debt, first_unpaid(*newest)}, sizeof(DebtLink));
}

const DebtLink *debt_index_find(Map *index, const char *key) {
    return first_unpaid(map_get(index, key));
}

static Debt *debt_new_instance(Run *run, const SceneRun *scene_run) {
    Debt *debt = debt_new(run, scene_run);
    index_add(run, &run->debts->by_instance, debt->key, debt);
    if (scene_run->cleanup.chain)
        index_add(run, &run->debts->in_chains, scene_run->scene->name, debt);
    return debt;
}

Debt *debt_newest_open(const Run *run, const char *key) {
    const DebtLink *link = debt_index_find(&run->debts->by_instance, key);
    while (link && !debt_is_open(link->debt))
        link = link->older;
    return link ? link->debt : NULL;
}

DebtList *debts_of_closing(Run *run, int32_t closing) {
    if (closing == NO_NODE)
        return NULL;
    run->nodes[closing].debts.node = &run->plan->nodes.items[closing];
    return &run->nodes[closing].debts;
}

static int32_t closer_of(const SceneRun *scene_run) {
    return scene_run->cleanup.leaves_closer ? NO_SCENE : scene_closer(scene_run->scene);
}

Debt *debt_announce(Task *task, const SceneRun *scene_run, const Scope *visible) {
    if (closer_of(scene_run) == NO_SCENE || !scene_run->scene->step_count)
        return NULL;
    Debt *debt = debt_new_instance(task->run, scene_run);
    debt->closer = scenario_run_scene(scene_run->scenario_run, closer_of(scene_run));
    debt->opener.visible = visible;
    debt->slot = task->slot;
    if (debt_is_owed_always(debt))
        debt->row.state = DEBT_OWED;
    journal_write(task->run, debt);
    return debt;
}

bool debt_is_owed_always(const Debt *debt) {
    return debt && debt->closer && debt->opener.scene->extras->closes_always;
}

void debt_note_variables(Run *run, Debt *debt, const Scope *visible, const Scope *captured) {
    if (!debt_is_owed_always(debt) || debt->opener.visible == visible)
        return;
    debt->opener.visible = visible;
    debt->captured = captured;
    journal_write(run, debt);
}

Debt *debt_owe(Run *run, const SceneRun *opener, const Scene *cleanup) {
    Debt *debt = debt_new(run, opener);
    debt->closer = cleanup;
    index_add(run, &run->debts->by_cleanup, cleanup->name, debt);
    debt->row.state = DEBT_OWED;
    journal_write(run, debt);
    return debt;
}

void debt_warn_of_half_open(Run *run, const DebtRow *row, const char *what_happened) {
    events_notice(&run->events, true,
                  "'%s' of the scenario '%s' %s, so its closer '%s' is not run; it may have left "
                  "something open. `closed_by: {scene: %s, always: true}` closes that too",
                  row->opener.scene, row->opener.scenario, what_happened, row->closer, row->closer);
}

void debt_abort(Run *run, Debt *debt) {
    if (!debt)
        return;
    debt->closer = NULL;
    debt->row.state = DEBT_OWED;
    journal_write(run, debt);
}

void debt_file(Debt *debt, DebtList *list) {
    debt->opener.cleanup.own_debts = list;
    if (list) {
        debt->older = list->newest;
        list->newest = debt;
    } else {
        debt->row.state = DEBT_LEFT;
    }
}

void debts_move(Run *run, DebtList *from, const Debt *down_to, DebtList *to) {
    VEC(Debt *) moved = {0};
    for (; from && from->newest != down_to; from->newest = from->newest->older)
        if (debt_is_open(from->newest))
            VEC_PUSH(moved, from->newest);
    while (moved.count) {
        Debt *debt = VEC_POP(moved);
        debt_file(debt, to);
        if (!to)
            journal_write(run, debt);
    }
    VEC_FREE(moved);
}

/* The new row is written first: after a kill a closer may run twice, but never not at all. */
void openings_set_aside(Run *run, Openings *openings) {
    Debt *old = openings->own;
    if (!old)
        return;
    Debt *new = openings->own = old->closer ? debt_new_instance(run, &old->opener) : NULL;
    if (new) {
        new->closer = old->closer;
        new->captured = old->captured;
        new->slot = old->slot;
        new->row.state = old->row.state;
        journal_write(run, new);
    }
    if (old->resources)
        debt_file(old, &openings->earlier);
    debt_abort(run, old);
}

void debt_defer(Run *run, const SceneRun *scene_run, Openings *openings, const Scene *deferred,
                const Scope *visible) {
    if (openings->own && openings->own->resources)
        openings_set_aside(run, openings);
    Debt *debt = debt_new_instance(run, scene_run);
    debt->closer = deferred;
    debt->opener.visible = visible;
    debt->row.state = DEBT_OWED;
    debt_file(debt, &openings->earlier);
    journal_write(run, debt);
    openings_set_aside(run, openings);
}

void debt_note_parts(Run *run, Debt *debt, const DebtList *list) {
    DebtLink *parts = NULL;
    DebtLink **end = &parts;
    for (Debt *part = list->newest; part; part = part->older) {
        if (!debt_is_open(part))
            continue;
        *end = arena_copy(&run->arena, &(DebtLink){part, NULL}, sizeof(DebtLink));
        end = &(*end)->older;
    }
    debt->parts = parts;
}

void debt_note_closer(Run *run, Debt *debt, const Outcome *outcome) {
    debt->is_changing = false;
    if (status_is_failure(outcome->status)) {
        debt->row.state = DEBT_FAILED;
        debt->row.reason = outcome->reason;
    } else {
        debt->closer = NULL;
    }
    journal_write(run, debt);
}

Resource *debt_add_resource(Run *run, const SceneRun *scene_run, Debt **debt, Resource resource) {
    if (!*debt)
        *debt = debt_new_instance(run, scene_run);
    run->debts->has_met_services |= !resource.is_folder;
    resource.older = (*debt)->resources;
    (*debt)->resources = arena_copy(&run->arena, &resource, sizeof resource);
    journal_write(run, *debt);
    return (*debt)->resources;
}

Debt *debt_open(Run *run, const SceneRun *scene_run, Debt *debt, const Scope *visible,
                const Scope *captured) {
    int32_t closer = closer_of(scene_run);
    if (!debt && closer == NO_SCENE)
        return NULL;
    debt = debt ? debt : debt_new_instance(run, scene_run);
    debt->captured = captured;
    debt->opener.visible = visible;
    if (closer != NO_SCENE) {
        debt->closer = scenario_run_scene(scene_run->scenario_run, closer);
        index_add(run, &run->debts->by_closer, debt->closer->name, debt);
    }
    debt->row.state = DEBT_OWED;
    debt_file(debt, scene_run->cleanup.own_debts);
    journal_write(run, debt);
    return debt;
}

void debts_list_abandoned(Run *run) {
    for (const Debt *debt = run->debts->newest; debt; debt = debt->older_in_run) {
        const char *name = debt->opener.scene->name;
        if (debt->row.state == DEBT_KEPT || debt->row.state == DEBT_LEFT)
            continue;
        if (debt->closer)
            events_notice(&run->events, true, "'%s' is still open: '%s' has not closed it", name,
                          debt->closer->name);
        for (const Resource *resource = debt->resources; resource; resource = resource->older)
            if (resource->is_folder)
                events_notice(&run->events, true, "'%s' is still open: its folder is %s", name,
                              resource->path);
            else
                events_notice(&run->events, true,
                              "'%s' is still open: its service runs as process %d", name,
                              (int)resource->group.leader);
    }
    events_notice(&run->events, false, "`insdog cleanup`, or the next run, finishes the clean-up");
}

bool resource_log_has_ended(Loop *loop, const Resource *resource, Micros service_ended) {
    return !resource->log_masker || loop_has_ended(loop, resource->log_masker, NULL) ||
           loop_has_reached(loop, service_ended + LOG_MASKER_PATIENCE);
}

void open_debts_free(OpenDebts *debts) {
    map_free(&debts->by_instance);
    map_free(&debts->by_closer);
    map_free(&debts->in_chains);
    map_free(&debts->by_cleanup);
    VEC_FREE(debts->recovered);
}

Debt *debt_find_unplanned(const OpenDebts *debts, const Debt *base) {
    for (Debt *debt = debts->unplanned.newest; debt; debt = debt->older)
        if (debt_is_open(debt) && !debt->is_being_paid &&
            (base ? !text_equal(debt->key, base->key) &&
                        scope_get(debt->opener.reuse.built_on, base->key)
                  : debt->opener.scene->fixtures_required.count > 0))
            return debt;
    return NULL;
}
