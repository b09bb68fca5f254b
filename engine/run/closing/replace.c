#include "run/closing/replace.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/closing/close.h"
#include "run/closing/failed_closer.h"

typedef struct Replacement {
    Frame frame;
    const SceneRun *scene_run;
} Replacement;

static bool is_of_failed_chain(const Debt *debt) {
    for (const ChainAttempt *chain = debt->opener.cleanup.chain; chain; chain = chain->outer)
        if (chain->has_failed)
            return debt_is_open(debt) && debt->row.state != DEBT_KEPT &&
                   !row_awaits_file(&debt->row);
    return false;
}

static bool is_superseded(const Debt *debt, const SceneRun *opener) {
    if (!debt_is_open(debt) || debt->row.state == DEBT_KEPT)
        return false;
    const Node *node = debt->opener.node;
    return debt->row.state == DEBT_LEFT || is_of_failed_chain(debt) ||
           (node && opener->node && node->stage != STAGE_BEFORE_ALL &&
            node->scenario == opener->node->scenario && node->round < opener->node->round &&
            !debt->opener.cleanup.is_once);
}

/* A closer does not wait, since it may be that stored closer. */
static bool closes_soon(const Debt *debt, const SceneRun *opener) {
    return debt_closes_soon(debt) && !opener->cleanup.closer_depth;
}

/* Within a closer only closers' chains count: it must not wait for the debt that it pays. */
static bool is_earlier_try(const Debt *debt, const SceneRun *opener) {
    return debt->opener.scene == opener->scene && is_of_failed_chain(debt) &&
           (!opener->cleanup.closer_depth ||
            (debt->opener.cleanup.closer_depth == opener->cleanup.closer_depth &&
             !debt->is_being_paid));
}

/* A called scene joins its caller's instance, and may be open many times over. So only what a
 * failed chain opened is in the way where either opening is by a call. */
static Debt *find_in_the_way(Run *run, const SceneRun *opener) {
    const DebtLink *link = debt_index_find(&run->debts->in_chains, opener->scene->name);
    while (link && !is_earlier_try(link->debt, opener))
        link = link->older;
    if (link || opener->call || opener->cleanup.closer_depth)
        return link ? link->debt : NULL;
    Arena scratch = {0};
    Owner owner = owner_of(&scratch, opener->scenario_run->scenario, opener->scene);
    link = debt_index_find(&run->debts->by_instance, instance_key(&scratch, owner));
    arena_free(&scratch);
    while (link && !is_superseded(link->debt, opener) && !closes_soon(link->debt, opener))
        link = link->older;
    return link ? link->debt : NULL;
}

bool has_instance_to_replace(Run *run, const SceneRun *scene_run) {
    return scene_opens(scene_run->scene) && find_in_the_way(run, scene_run);
}

static bool stands_on(const Debt *newer, const Debt *older) {
    return text_equal(newer->key, older->key) ||
           scope_get(newer->opener.reuse.built_on, older->key);
}

static Flow close_next(Task *task, void *frame) {
    const SceneRun *opener = ((Replacement *)frame)->scene_run;
    Run *run = task->run;
    Debt *old = scene_run_is_cancelled(run, opener) ? NULL : find_in_the_way(run, opener);
    if (!old)
        return task_return(task);
    if (closes_soon(old, opener))
        return task_wait_for_other_slot(task);
    Debt *next = run->debts->newest;
    while (next != old && !(is_superseded(next, opener) && stands_on(next, old) &&
                            !(opener->cleanup.closer_depth && next->is_being_paid)))
        next = next->older_in_run;
    return debt_pay(task, next, opener->stage, NULL);
}

Flow replace_instances(Task *task, const SceneRun *scene_run) {
    TASK_PUSH(task, Replacement, close_next)->scene_run = scene_run;
    return FLOW_GO;
}
