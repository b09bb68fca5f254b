/* Sets a run up. Before its first scene it pays the debts of dead runs, and closes orphans. */
#include "run/run.h"

#include "run/closing/close.h"
#include "run/closing/failed_closer.h"
#include "run/closing/orphans.h"
#include "run/closing/recover.h"
#include "run/closing/retire.h"
#include "run/core/masking.h"
#include "run/core/nodes.h"
#include "run/schedule/planned_closers.h"
#include "run/schedule/session.h"
#include "run/schedule/slots.h"
#include "step/variables/variables.h"
#include "store/locks.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>

static bool prepare_scenario_runs(Run *run, Diagnostics *diagnostics) {
    const Plan *plan = run->plan;
    bool resolved = true;
    run->scenario_runs = ARENA_ARRAY(&run->arena, ScenarioRun, plan->settings.count);
    for (size_t i = 0; i < plan->settings.count; i++) {
        const Setting *setting = &plan->settings.items[i];
        ScenarioRun *scenario_run = &run->scenario_runs[i];
        *scenario_run = (ScenarioRun){.scenario = setting->scenario, .mode = setting->mode};
        masking_learn_secrets(run->secrets, scenario_run->scenario, run->options->overrides);
        if (!setting->is_used)
            continue;
        resolved &= variables_resolve(&run->arena, scenario_run->scenario->library,
                                      run->options->overrides, &scenario_run->vars, diagnostics);
        scenario_run->variables = scenario_run->vars;
        masking_learn_from_vars(run->secrets, scenario_run->scenario, scenario_run->vars,
                                run->options->overrides);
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

/* Spoiled state that another run still uses is in nobody's way until its scene has to run. */
static const char *find_cause(Run *run, const StoredInstance *instance) {
    if (instance->state == DEBT_FAILED)
        return NULL;
    if (instance->state == DEBT_LEFT && row_awaits_file(&instance->debt))
        return row_file_is_gone(&run->arena, &instance->debt) ? NULL : "its file is back";
    if (instance->kept.spoiled && !locks_holder(run->store, lock_of_use(instance->owner)))
        return instance->kept.spoiled;
    return orphan_find_cause(run, instance);
}

/* Closes the stored instances that no scene can take over any more: those whose scene was renamed,
 * removed, shared or unshared, those whose file is gone, and spoiled ones. Remembers the rest. */
static void reconcile_store(Run *run) {
    static const SceneRun before_anything = {.stage = STAGE_BEFORE_ALL};
    Arena *arena = &run->arena;
    Task task = {.run = run};
    StoredRows rows = stored_rows_read(run->store, arena);
    StoredInstances instances = stored_instances_of(run->store, rows);
    bool has_closed = false;
    while (instances.count && run->halt < HALT_STEPS) {
        const StoredInstance *instance = &VEC_POP(instances);
        const char *cause = find_cause(run, instance);
        if (!cause)
            continue;
        const char *refusal = NULL;
        const char *what = stored_instance_describe(arena, instance);
        *map_slot(&run->instance_memory->misses, instance_key(arena, instance->owner)) =
            (void *)cause;
        retire(&task, (Retirement){*instance, &before_anything, &refusal,
                                   .notice = arena_format(arena, "closing %s: %s", what, cause)});
        session_drive(&task);
        has_closed = true;
        if (refusal)
            events_notice(&run->events, true, "%s is still open: %s", what, refusal);
        run->failed |= refusal != NULL;
    }
    VEC_FREE(instances);
    if (has_closed) {
        stored_rows_free(&rows);
        rows = stored_rows_read(run->store, arena);
    }
    instance_memory_read(run->instance_memory, rows);
    stored_rows_free(&rows);
}

/* A shared scene that only a chain reached has no place in the plan's teardown. */
static void pay_remaining_debts(Run *run) {
    Task task = {.run = run};
    for (Debt *debt = run->debts->newest; debt; debt = debt->older_in_run) {
        if (debt->row.state != DEBT_OWED || !debt_is_open(debt))
            continue;
        debt_pay(&task, debt, STAGE_AFTER_ALL, NULL);
        session_drive(&task);
    }
}

int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics) {
    Run run = session_prepare(store, options);
    run.plan = plan;
    if (!prepare_scenario_runs(&run, diagnostics))
        return session_end(&run);
    if (session_begin(&run)) {
        run.nodes = xcalloc(plan->nodes.count, sizeof(NodeState));
        recover(&run);
        reconcile_store(&run);
        run.fixture_debts = fixture_debts_new(plan);
        slots_run_jobs(&run);
        pay_remaining_debts(&run);
        fixture_debts_free(run.fixture_debts);
    } else if (!run.loop) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "cannot watch for signals: %s",
                 strerror(errno));
    }
    return session_end(&run);
}

/* A running step holds up to five descriptors; the store, the loop and a spawn need the rest. */
enum { DESCRIPTORS_PER_SLOT = 5, DESCRIPTORS_PER_WORKER = 2, DESCRIPTORS_BESIDES = 32 };

int32_t run_possible_jobs(size_t plugins) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur > INT32_MAX)
        return INT32_MAX;
    int32_t possible = ((int32_t)limit.rlim_cur - DESCRIPTORS_BESIDES) /
                       (DESCRIPTORS_PER_SLOT + DESCRIPTORS_PER_WORKER * ((int32_t)plugins + 1));
    return possible > 1 ? possible : 1;
}
