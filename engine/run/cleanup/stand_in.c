#include "run/cleanup/stand_in.h"

/* Whether the debt is closed in the node's stage and unit, or is a test's and has no stage. A
 * fixture's clean-up stands in wherever it runs, and so does a scene that --scene names. */
static bool can_stand_in(const Node *node, const Debt *debt) {
    const SceneRun *opener = &debt->opener;
    if (!debt->closer || debt->row.state != DEBT_OWED || !opener->cleanup.own_debts ||
        !opener->cleanup.own_debts->node)
        return false;
    if (node->role == ROLE_CLEANUP || node->why == WHY_SELECTED)
        return true;
    if (opener->role == ROLE_TEST)
        return node->stage != STAGE_AFTER_EACH || node->test == opener->node->test;
    const Node *closing = opener->cleanup.own_debts->node;
    return node->role == ROLE_HOOK && closing->stage == node->stage && closing->test == node->test;
}

static Debt *next_for_stand_in(const Node *node, Debt *debt) {
    while (debt && !can_stand_in(node, debt))
        debt = debt->older_by_closer;
    return debt;
}

static Debt *find_in(const ScenarioRun *scenario_run, const Node *node) {
    if (!scenario_run->by_closer)
        return NULL;
    Debt **newest = &scenario_run->by_closer[node->scene];
    while (*newest && !(*newest)->closer)
        *newest = (*newest)->older_by_closer;
    return next_for_stand_in(node, *newest);
}

/* A closer that --scene asks for also closes the shared set-up of its scenario. */
Debt *debt_find_for_stand_in(const Run *run, const Node *node) {
    const ScenarioRun *own = &run->scenario_runs[node->setting];
    Debt *debt = find_in(own, node);
    for (size_t i = run->plan->suite->count;
         !debt && node->why == WHY_SELECTED && i < run->plan->settings.count; i++)
        if (run->scenario_runs[i].scenario->scenes == own->scenario->scenes)
            debt = find_in(&run->scenario_runs[i], node);
    return debt;
}

void debt_pay_by_stand_in(Run *run, const Node *node, const Outcome *outcome) {
    Debt *newest = debt_find_for_stand_in(run, node);
    for (Debt *debt = newest; debt; debt = next_for_stand_in(node, debt->older_by_closer))
        if (debt == newest || !debt->captured)
            debt_note_closer(run, debt, outcome);
}
