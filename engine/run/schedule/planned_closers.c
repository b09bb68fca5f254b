#include "run/schedule/planned_closers.h"

#include "plan/groups.h"
#include "run/core/nodes.h"
#include "run/open/debt.h"

typedef struct CleanupLink {
    int32_t node, cleanup;
    bool is_setup;
} CleanupLink;

struct FixtureDebts {
    VEC(CleanupLink) links;
    Groups
        by_node; /* indices into `links`, the last clean-up first, as debts are paid in reverse */
};

FixtureDebts *fixture_debts_new(const Plan *plan) {
    FixtureDebts *debts = xcalloc(1, sizeof *debts);
    for (int32_t i = (int32_t)plan->nodes.count; i-- > 0;) {
        const Node *node = &plan->nodes.items[i];
        for (uint32_t at = 0; at < node->edge_count && !node->skip; at++) {
            Edge edge = plan_edges(plan, node)[at];
            if (edge_owes_cleanup(edge.kind))
                VEC_PUSH(debts->links, (CleanupLink){edge.node, i, edge.kind == EDGE_UNDOES});
        }
    }
    debts->by_node = GROUP_BY(debts->links, node, plan->nodes.count);
    return debts;
}

void fixture_debts_free(FixtureDebts *debts) {
    VEC_FREE(debts->links);
    groups_free(&debts->by_node);
    free(debts);
}

static void incur(Run *run, const SceneRun *scene_run, int32_t index) {
    const Node *cleanup = &run->plan->nodes.items[index];
    SceneRun opener = {.scenario_run = &run->scenario_runs[cleanup->setting],
                       .scene = scene_run->scene};
    opener.visible = scope_overlay(&run->arena, opener.scenario_run->variables,
                                   node_inherit(run, cleanup).lasting);
    opener.visible = hook_needs_fill(run, opener.scenario_run, plan_scene(run->plan, cleanup), NULL,
                                     opener.visible);
    run->nodes[index].owed = debt_owe(run, &opener, plan_scene(run->plan, cleanup));
}

bool fixture_is_up_for_stored_closer(const Run *run, int32_t node) {
    const FixtureDebts *debts = run->fixture_debts;
    FOR_GROUP (at, debts->by_node, node) {
        const Node *cleanup =
            &run->plan->nodes.items[debts->links.items[debts->by_node.items[at]].cleanup];
        const char *name = plan_scene(run->plan, cleanup)->name;
        for (const DebtLink *link = debt_index_find(&run->debts->by_cleanup, name); link;
             link = link->older)
            if (debt_closes_soon(link->debt))
                return true;
    }
    return false;
}

static void note_change(Debt *debt, int slot) {
    debt->is_changing = true;
    debt->slot = slot;
}

void fixture_debts_incur(const Task *task, const SceneRun *scene_run) {
    Run *run = task->run;
    const FixtureDebts *debts = run->fixture_debts;
    ptrdiff_t node = scene_run->node - run->plan->nodes.items;
    if (run->nodes[node].owed)
        note_change(run->nodes[node].owed, task->slot);
    FOR_GROUP (at, debts->by_node, node) {
        CleanupLink link = debts->links.items[debts->by_node.items[at]];
        if (!run->nodes[link.cleanup].owed)
            incur(run, scene_run, link.cleanup);
        if (link.is_setup)
            note_change(run->nodes[link.cleanup].owed, task->slot);
    }
}

void fixture_debts_update(Run *run, const SceneRun *scene_run, const Outcome *outcome) {
    const FixtureDebts *debts = run->fixture_debts;
    const Scope *learnt = outcome->handed ? outcome->handed : outcome->exports;
    bool has_opened = scene_run->cleanup.own_debts && scene_run->cleanup.own_debts->newest;
    FOR_GROUP (at, debts->by_node, scene_run->node - run->plan->nodes.items) {
        CleanupLink link = debts->links.items[debts->by_node.items[at]];
        Debt *debt = run->nodes[link.cleanup].owed;
        if (!link.is_setup)
            continue;
        debt->is_changing = false;
        if (debt->opener.usage && outcome->usage)
            names_add_all(&debt->opener.usage->names, &outcome->usage->names);
        else if (outcome->usage)
            debt->opener.usage = outcome->usage;
        debt->opener.visible = scope_overlay(&run->arena, debt->opener.visible, learnt);
        /* After a kill the clean-up must be paid while the set-up's service still runs. */
        if (has_opened)
            journal_write_as_newest(run, debt);
        else
            journal_write(run, debt);
    }
}

/* Whether the debt is closed in the node's stage and unit, or is a test's and has no stage. A
 * fixture's clean-up pays wherever it runs, and so does a scene that --scene names. A planned
 * run does not know the arguments of a call. */
static bool can_pay(const Node *node, const Debt *debt) {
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
    while (link && !(link->debt->opener.scenario_run == scenario_run && can_pay(node, link->debt)))
        link = link->older;
    return link;
}

/* A closer that --scene asks for also closes the shared set-up of its scenario. */
static const DebtLink *find_newest(const Run *run, const Node *node) {
    const ScenarioRun *own = &run->scenario_runs[node->setting];
    const DebtLink *all =
        debt_index_find(&run->debts->by_closer, plan_scene(run->plan, node)->name);
    const DebtLink *link = next_in(own, node, all);
    for (size_t i = run->plan->suite->count;
         !link && node->why == WHY_SELECTED && i < run->plan->settings.count; i++)
        if (run->scenario_runs[i].scenario->scenes == own->scenario->scenes)
            link = next_in(&run->scenario_runs[i], node, all);
    return link;
}

Debt *debt_find_for_node(const Run *run, const Node *node) {
    const DebtLink *link = find_newest(run, node);
    return link ? link->debt : NULL;
}

void debt_pay_by_node(Run *run, const Node *node, const Outcome *outcome) {
    const DebtLink *newest = find_newest(run, node);
    for (const DebtLink *link = newest; link;
         link = next_in(newest->debt->opener.scenario_run, node, link->older))
        if (link == newest || !link->debt->captured)
            debt_note_closer(run, link->debt, outcome);
}
