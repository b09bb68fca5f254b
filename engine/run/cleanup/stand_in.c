#include "run/cleanup/stand_in.h"

#include "run/cleanup/state.h"

/* Whether the debt is closed in the node's stage and unit, or is a test's and has no stage. A
 * fixture's clean-up stands in wherever it runs, and so does a scene that --scene names. A planned
 * run does not know the arguments of a call. */
static bool can_stand_in(const Node *node, const Debt *debt) {
    const SceneRun *opener = &debt->opener;
    if (!debt->closer || debt->row.state != DEBT_OWED || opener->call ||
        !opener->cleanup.own_debts || !opener->cleanup.own_debts->node)
        return false;
    if (node->role == ROLE_CLEANUP || node->why == WHY_SELECTED)
        return true;
    if (opener->role == ROLE_TEST)
        return node->stage != STAGE_AFTER_EACH || node->test == opener->node->test;
    const Node *closing = opener->cleanup.own_debts->node;
    return node->role == ROLE_HOOK && closing->stage == node->stage && closing->test == node->test;
}

static const DebtLink *next_in(const ScenarioRun *scenario_run, const Node *node,
                               const DebtLink *link) {
    while (link &&
           !(link->debt->opener.scenario_run == scenario_run && can_stand_in(node, link->debt)))
        link = link->older;
    return link;
}

/* A closer that --scene asks for also closes the shared set-up of its scenario. */
static const DebtLink *find_newest(const Run *run, const Node *node) {
    const ScenarioRun *own = &run->scenario_runs[node->setting];
    const DebtLink *all =
        debt_index_find(&run->cleanup->by_closer, plan_scene(run->plan, node)->name);
    const DebtLink *link = next_in(own, node, all);
    for (size_t i = run->plan->suite->count;
         !link && node->why == WHY_SELECTED && i < run->plan->settings.count; i++)
        if (run->scenario_runs[i].scenario->scenes == own->scenario->scenes)
            link = next_in(&run->scenario_runs[i], node, all);
    return link;
}

Debt *debt_find_for_stand_in(const Run *run, const Node *node) {
    const DebtLink *link = find_newest(run, node);
    return link ? link->debt : NULL;
}

void debt_pay_by_stand_in(Run *run, const Node *node, const Outcome *outcome) {
    const DebtLink *newest = find_newest(run, node);
    for (const DebtLink *link = newest; link;
         link = next_in(newest->debt->opener.scenario_run, node, link->older))
        if (link == newest || !link->debt->captured)
            debt_note_closer(run, link->debt, outcome);
}
