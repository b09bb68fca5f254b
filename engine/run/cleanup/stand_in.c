#include "run/cleanup/stand_in.h"

#include "base/text.h"
#include "run/cleanup/journal.h"
#include "run/cleanup/state.h"
#include "run/reuse/kept.h"

/* Whether the debt is closed in the node's stage and unit, or is a test's and has no stage. A
 * fixture's clean-up stands in wherever it runs. */
static bool can_stand_in(const Node *node, const Debt *debt) {
    const SceneRun *opener = &debt->opener;
    if (!debt->closer || debt->row.state != DEBT_OWED || !opener->cleanup.own_debts ||
        !opener->cleanup.own_debts->node)
        return false;
    if (node->role == ROLE_CLEANUP)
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

Debt *debt_find_for_stand_in(const ScenarioRun *scenario_run, const Node *node) {
    if (!scenario_run->by_closer)
        return NULL;
    Debt **newest = &scenario_run->by_closer[node->scene];
    while (*newest && !(*newest)->closer)
        *newest = (*newest)->older_by_closer;
    return next_for_stand_in(node, *newest);
}

void debt_pay_by_stand_in(Run *run, const ScenarioRun *scenario_run, const Node *node,
                          const Outcome *outcome) {
    Debt *newest = debt_find_for_stand_in(scenario_run, node);
    for (Debt *debt = newest; debt; debt = next_for_stand_in(node, debt->older_by_closer))
        if (debt == newest || !debt->has_captures)
            debt_note_closer(run, debt, outcome);
}

Debt *debt_find_stored(Run *run, const SceneRun *closer) {
    if (!map_get(&run->cleanup->stored_closers, closer->scene->name))
        return NULL;
    Owner owner = owner_of(closer->scenario_run->scenario, closer->scene);
    DebtRows rows = ledger_debts(run->store, &run->arena);
    Debt *debt = NULL;
    while (rows.count && !debt) {
        const DebtRow *row = &VEC_POP(rows);
        if ((row->state == DEBT_KEPT || row->state == DEBT_LEFT) && row->run != run->record.id &&
            text_equal(row->closer, owner.scene) &&
            text_equal(row->opener.scenario_key, owner.scenario_key))
            debt = journal_restore(run, row, NULL);
    }
    VEC_FREE(rows);
    if (debt && debt->row.kept)
        ledger_spoil(run->store, debt->row.kept,
                     arena_format(&run->arena, "its closer '%s' has run", owner.scene));
    return debt;
}

void debt_pay_stored(Run *run, Debt *debt, const Outcome *outcome) {
    if (status_is_success(outcome->status))
        debt_note_closer(run, debt, outcome);
}
