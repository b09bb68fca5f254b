#include "run/closing/called_closer.h"

#include "base/text.h"
#include "run/closing/close.h"
#include "run/core/params.h"
#include "run/records/services.h"
#include "scenario/model/reach.h"
#include "usage/closer_environment.h"

/* A name that only one side has is no disagreement. */
static bool agree(Arena *scratch, const NameSet *names, const Scope *ours, const Scope *theirs) {
    const Value *all = scope_to_map(scratch, ours);
    for (size_t i = 0; i < all->length; i++) {
        const char *name = value_key_at(all, i)->text;
        const Value *other = scope_get(theirs, name);
        if (other && names_have(names, name) &&
            !values_read_alike(scratch, other, value_at(all, i)))
            return false;
    }
    return true;
}

/* A closer without params may be a program that reads whatever its opener was given or made. */
static bool matches(Run *run, const SceneRun *callee, const NameSet *used, const Debt *debt) {
    Arena scratch = {0};
    NameSet names = {.arena = &scratch};
    names_add_all(&names, used);
    if (!callee->scene->extras->params.count) {
        NameList params = debt->opener.scene->extras->params;
        const Value *captured = scope_to_map(&scratch, debt->captured);
        for (size_t i = 0; i < params.count; i++)
            names_add(&names, params.items[i]->text);
        for (size_t i = 0; i < captured->length; i++)
            names_add(&names, value_key_at(captured, i)->text);
    }
    SceneRun owed = *callee;
    owed.visible = debt->opener.visible;
    bool is_match = params_bind_visible(&run->arena, run->secrets, &owed, &(Fault){0}) &&
                    agree(&scratch, &names, callee->visible, owed.visible);
    arena_free(&scratch);
    return is_match;
}

static const NameSet *names_used_by(Arena *arena, const SceneRun *callee) {
    const Scene *closer = callee->scene;
    NameSet *names =
        closer_names(arena, callee->scenario_run->scenario, closer, callee->visible, REACH_MEMBERS);
    for (size_t i = 0; i < closer->extras->params.count; i++)
        names_add(names, closer->extras->params.items[i]->text);
    return names;
}

bool call_matches_debt(Run *run, const SceneRun *callee, const Debt *debt) {
    Arena scratch = {0};
    bool is_match = matches(run, callee, names_used_by(&scratch, callee), debt);
    arena_free(&scratch);
    return is_match;
}

bool debts_have_deferred(const DebtList *list, const SceneRun *scene_run, const Scene *deferred,
                         const Scope *visible) {
    Arena scratch = {0};
    const NameSet *names =
        closer_names(&scratch, scene_run->scenario_run->scenario, deferred, visible, REACH_MEMBERS);
    const Debt *debt = list->newest;
    while (debt && !(debt->closer && text_equal(debt->closer->name, deferred->name) &&
                     agree(&scratch, names, visible, debt->opener.visible)))
        debt = debt->older;
    arena_free(&scratch);
    return debt != NULL;
}

/* What belongs to another test's unit is that unit's to close, unless the call builds on it. */
static bool is_within_reach(const SceneRun *callee, const Debt *debt) {
    const SceneRun *opener = &debt->opener;
    if (debt->closer->library != callee->scene->library ||
        (opener->scenario_run != callee->scenario_run && !scene_run_holder(opener)->is_shared))
        return false;
    if (!opener->node || !callee->node || opener->node->test == NO_NODE)
        return !opener->call || opener->node == callee->node || callee->stage > opener->stage ||
               scope_get(callee->reuse.built_on, debt->key);
    return opener->node->test == callee->node->test ||
           (opener->role == ROLE_TEST && scope_get(callee->reuse.built_on, debt->key));
}

Debt *debt_find_for_call(Run *run, const SceneRun *callee) {
    Arena scratch = {0};
    const NameSet *names = NULL;
    const DebtLink *link = debt_index_find(&run->debts->by_closer, callee->scene->name);
    for (; link; link = link->older) {
        const Debt *debt = link->debt;
        if (!debt->closer || debt->is_being_paid || !is_within_reach(callee, debt) ||
            (debt->row.state != DEBT_OWED && debt->row.state != DEBT_LEFT))
            continue;
        names = names ? names : names_used_by(&scratch, callee);
        if (matches(run, callee, names, debt))
            break;
    }
    arena_free(&scratch);
    return link ? link->debt : NULL;
}

typedef struct CalledCloser {
    Frame frame;
    const SceneRun *callee;
    Debt *debt;
    const Outcome *outcome;
    const DebtLink *next_part;
} CalledCloser;

static Flow close_next_part(Task *task, void *frame) {
    CalledCloser *self = frame;
    const DebtLink *part = self->next_part;
    if (!part)
        return task_return(task);
    self->next_part = part->older;
    return debt_pay(task, part->debt, self->callee->stage, NULL);
}

static Flow after_scene(Task *task, void *frame) {
    CalledCloser *self = frame;
    self->debt->is_being_paid = false;
    if (self->outcome->status != STATUS_PASSED)
        return task_return(task);
    debt_note_closer(task->run, self->debt, self->outcome);
    task_go(task, close_next_part);
    return debt_pay(task, self->debt, self->callee->stage, NULL);
}

Flow perform_as_closer(Task *task, SceneRun *callee, Debt *debt, Outcome *outcome) {
    CalledCloser *self = TASK_PUSH(task, CalledCloser, after_scene);
    *self = (CalledCloser){self->frame, callee, debt, outcome, debt->parts};
    debt->is_being_paid = true;
    services_expect_end(task->run, debt);
    callee->visible = scope_overlay(&task->run->arena, debt->opener.visible, callee->visible);
    callee->cleanup.is_closer = true;
    callee->cleanup.closer_depth++;
    return task_perform(task, callee, outcome);
}
