#include "run/closing/by_hand.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/closing/called_closer.h"
#include "run/closing/close.h"
#include "run/closing/retire.h"
#include "run/records/scene_record.h"
#include "run/records/services.h"
#include "scenario/model/identity.h"

typedef struct ByHand {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
    StoredInstances instances; /* that the scene closes; the scene runs for the newest */
    DebtRow row;               /* of the newest */
    DebtList *debts;           /* of that instance; empty if this run goes on using it */
    Debt *debt;
    const char *refusal;
} ByHand;

static bool is_instance_of(const Scenario *scenario, Owner owner) {
    int32_t index = NO_SCENE;
    const Library *library = scenario_find(scenario, owner.scene, &index)
                                 ? scene_owner(scenario, &scenario->scenes[index])
                                 : scenario->library;
    return text_equal(library->key, owner.scenario_key);
}

static bool pays(Run *run, const SceneRun *closer, const DebtRow *row) {
    if (!text_equal(row->closer, closer->scene->name))
        return false;
    const Debt *debt = closer->call ? journal_restore(run, row, NULL) : NULL;
    return !closer->call || (debt && call_matches_debt(run, closer, debt));
}

static bool find_debt(Run *run, const StoredInstance *instance, const SceneRun *closer,
                      DebtRow *row) {
    DebtRows debts = {0};
    if (instance->state == DEBT_KEPT)
        debts = ledger_debts_of_kept(run->store, &run->arena, instance->kept.id);
    else if (instance->state == DEBT_LEFT)
        VEC_PUSH(debts, instance->debt);
    while (debts.count && !pays(run, closer, &VEC_LAST(debts)))
        debts.count--;
    bool is_found = debts.count > 0;
    if (is_found)
        *row = VEC_LAST(debts);
    VEC_FREE(debts);
    return is_found;
}

static bool is_in_use(Run *run, const StoredInstance *instance) {
    return map_get(&run->instance_memory->used, instance_key(&run->arena, instance->owner));
}

/* The closer of several instances runs for each, the others' from the store. A call closes one. */
static Flow close_others(Task *task, void *frame) {
    ByHand *self = frame;
    Run *run = task->run;
    if (self->refusal || !self->instances.count || self->scene_run.call) {
        VEC_FREE(self->instances);
        return task_return(task);
    }
    const StoredInstance *other = &VEC_POP(self->instances);
    return is_in_use(run, other)
               ? FLOW_GO
               : retire(task, (Retirement){*other, &self->scene_run, .refusal = &self->refusal});
}

static Flow after_scene(Task *task, void *frame) {
    ByHand *self = frame;
    bool was_tried = self->outcome->status == STATUS_FAILED && self->debts->newest &&
                     !scene_run_is_cancelled(task->run, &self->scene_run);
    if (self->debt && (status_is_success(self->outcome->status) || was_tried))
        debt_note_closer(task->run, self->debt, self->outcome);
    task_go(task, close_others);
    return debts_close(task, self->debts, self->scene_run.stage, NULL);
}

/* Of kept state with several debts, those that opened after the scene's own close before it. */
static Flow run_scene(Task *task, void *frame) {
    ByHand *self = frame;
    if (self->refusal) {
        *self->outcome = record_failure(task, &self->scene_run, self->refusal);
        return task_go(task, close_others);
    }
    Debt *newest = self->debts->newest;
    if (newest && newest->row.id > self->row.id) {
        self->debts->newest = newest->older;
        return debt_pay(task, newest, self->scene_run.stage, NULL);
    }
    self->debt = newest && newest->row.id == self->row.id ? newest : self->debt;
    SceneRun *scene_run = &self->scene_run;
    const Scope *own = scene_run->visible;
    const Scope *stored = self->debt ? self->debt->opener.visible : NULL;
    scene_run->visible = scene_run->call ? scope_overlay(&task->run->arena, stored, own)
                                         : scope_overlay(&task->run->arena, own, stored);
    scene_run->cleanup.is_closer |= self->debt != NULL;
    task_go(task, after_scene);
    return task_perform(task, &self->scene_run, self->outcome);
}

Flow perform_as_stored_closer(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    Run *run = task->run;
    const char *name = scene_run->scene->name;
    if (!map_get(&run->instance_memory->closers, name))
        return task_perform(task, scene_run, outcome);
    ByHand *self = TASK_PUSH(task, ByHand, run_scene);
    self->scene_run = *scene_run;
    self->outcome = outcome;
    self->debts = ARENA_NEW(&run->arena, DebtList);
    StoredInstances all = stored_instances_read(run->store, &run->arena);
    for (size_t i = 0; i < all.count; i++)
        if (is_instance_of(scene_run->scenario_run->scenario, all.items[i].owner) &&
            find_debt(run, &all.items[i], scene_run, &self->row))
            VEC_PUSH(self->instances, all.items[i]);
    VEC_FREE(all);
    if (!self->instances.count)
        return FLOW_GO;
    const StoredInstance *newest = &VEC_POP(self->instances);
    const char *cause = arena_format(&run->arena, "its closer '%s' has run", name);
    *map_slot(&run->instance_memory->misses, instance_key(&run->arena, newest->owner)) =
        (void *)cause;
    if (!is_in_use(run, newest))
        return retire(task, (Retirement){*newest, &self->scene_run, &self->refusal,
                                         .hand_over = self->debts});
    /* Later tests may need the rest of the state, so the next run closes that. */
    ledger_spoil(run->store, newest->kept.id, cause);
    self->debt = journal_restore(run, &self->row, NULL);
    if (self->debt)
        services_expect_end(run, self->debt);
    return FLOW_GO;
}

bool opens_only_to_be_closed(const Run *run, const SceneRun *scene_run) {
    const Plan *plan = run->plan;
    int32_t index = scene_closer(scene_run->scene);
    if (index == NO_SCENE || scene_run->role == ROLE_TEST)
        return false;
    const char *closer = scenario_run_scene(scene_run->scenario_run, index)->name;
    bool is_asked_for = false;
    for (const Node *node = plan->nodes.items; node < plan->nodes.items + plan->nodes.count;
         node++) {
        if (node->kind != NODE_SCENE || node->role != ROLE_TEST)
            continue;
        const char *name = plan_scene(plan, node)->name;
        if (node->why != WHY_SELECTED || !map_get(&run->instance_memory->closers, name))
            return false;
        is_asked_for |= text_equal(name, closer);
    }
    return is_asked_for;
}

bool closes_shared_by_hand(const Run *run, const SceneRun *scene_run) {
    const Scenario *scenario = scene_run->scenario_run->scenario;
    const Node *node = scene_run->node;
    if (node->why != WHY_SELECTED || node->round || run->plan->scenarios.count == 1)
        return false;
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (scenario->scenes[i].is_shared && scene_closer(&scenario->scenes[i]) == node->scene)
            return true;
    return false;
}
