/* Sets a run up. Before its first scene it pays the debts of dead runs, and closes orphans. */
#include "run/cleanup/state.h"
#include "run/closing/close.h"
#include "run/closing/recover.h"
#include "run/core/masking.h"
#include "run/instances/memory.h"
#include "run/instances/reconcile.h"
#include "run/schedule/planned_closers.h"
#include "run/schedule/session.h"
#include "run/schedule/slots.h"
#include "step/variables/variables.h"

#include <errno.h>
#include <string.h>

static bool prepare_scenario_runs(Run *run, Diagnostics *diagnostics) {
    const Plan *plan = run->plan;
    bool resolved = true;
    run->scenario_runs = ARENA_ARRAY(&run->arena, ScenarioRun, plan->settings.count);
    for (size_t i = 0; i < plan->settings.count; i++) {
        const Setting *setting = &plan->settings.items[i];
        ScenarioRun *scenario_run = &run->scenario_runs[i];
        *scenario_run = (ScenarioRun){.scenario = setting->scenario, .mode = setting->mode};
        masking_learn_secrets(run, scenario_run, run->options->overrides);
        if (!setting->is_used)
            continue;
        resolved &= variables_resolve(&run->arena, scenario_run->scenario->library,
                                      run->options->overrides, &scenario_run->vars, diagnostics);
        scenario_run->variables = scenario_run->vars;
        masking_learn_from_vars(run, scenario_run);
    }
    return resolved;
}

static void recover(Run *run) {
    static const SceneRun before_anything = {.stage = STAGE_AFTER_ALL};
    Task task = {.run = run};
    const char *refusal = NULL;
    recover_dead_runs(&task, &before_anything, &refusal);
    session_drive(&task);
}

/* A shared scene that only a chain reached has no place in the plan's teardown. */
static void pay_remaining_debts(Run *run) {
    Task task = {.run = run};
    for (Debt *debt = run->cleanup->newest_debt; debt; debt = debt->older_in_run) {
        if (debt->row.state != DEBT_OWED || !debt_is_open(debt))
            continue;
        debt_pay(&task, debt, STAGE_AFTER_ALL, NULL);
        session_drive(&task);
    }
}

int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics) {
    Run run = {.plan = plan, .options = options, .store = store, .secrets = masking_begin()};
    if (!prepare_scenario_runs(&run, diagnostics))
        return session_end(&run);
    if (session_begin(&run)) {
        run.nodes = xcalloc(plan->nodes.count, sizeof(NodeState));
        recover(&run);
        reconcile_store(&run);
        instance_memory_read_store(&run);
        run.cleanup->fixture_debts = fixture_debts_new(plan);
        slots_run_jobs(&run);
        pay_remaining_debts(&run);
        fixture_debts_free(run.cleanup->fixture_debts);
    } else if (!run.loop) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "cannot watch for signals: %s",
                 strerror(errno));
    }
    return session_end(&run);
}
