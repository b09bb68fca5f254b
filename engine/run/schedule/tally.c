#include "run/schedule/tally.h"

#include "run/core/halt.h"
#include "run/core/nodes.h"
#include "run/schedule/admit.h"

void tally_count(Run *run, ScenarioRun *scenario_run, const SceneRecord *record, const char *root) {
    if (role_is_test(record->role) && record->status != STATUS_SKIPPED)
        run->ran_a_test = true;
    if (role_is_test(record->role) && status_is_success(record->status))
        scenario_run->passed_a_test = true;
    if (!status_is_failure(record->status) || record->tolerated)
        return;
    scenario_run->failure = scenario_run->failure ? scenario_run->failure : root;
    run->failure = run->failure ? run->failure : root;
    run->failed = true;
    halt_on_failure(run, record->scene);
}

void tally_note_skipped_test(ScenarioRun *scenario_run, const Node *node, const Outcome *outcome) {
    if (role_is_test(node->role) && outcome->status == STATUS_SKIPPED &&
        !outcome->is_skipped_by_order && !scenario_run->skipped_test)
        scenario_run->skipped_test = outcome;
}

void tally_borrow(Run *run, const Node *node, NodeState *state) {
    ScenarioRun *scenario_run = &run->scenario_runs[node->scenario];
    state->outcome = run->nodes[node->opener].outcome;
    if (status_is_failure(state->outcome.status) && !scenario_run->failure)
        scenario_run->failure = state->outcome.root;
    if (!status_is_success(state->outcome.status) || node->role != ROLE_HOOK)
        return;
    scenario_run->variables =
        scope_overlay(&run->arena, scenario_run->variables, state->outcome.exports);
    hook_needs_note(run, scenario_run,
                    admit_inherit(run, &run->plan->nodes.items[node->opener]).lasting);
}

Outcome tally_verdict(Run *run, const ScenarioRun *scenario_run) {
    if (scenario_run->begin.status != STATUS_PASSED)
        return scenario_run->begin;
    if (scenario_run->failure)
        return (Outcome){.status = STATUS_FAILED, .root = scenario_run->failure};
    if (scenario_run->passed_a_test)
        return (Outcome){.status = STATUS_PASSED};
    return (Outcome){.status = STATUS_SKIPPED,
                     .root = arena_format(&run->arena, "the scenario '%s', which is skipped",
                                          scenario_run->scenario->name)};
}
