#include "run/schedule/tally.h"

void standing_count(Run *run, Play *play, const SceneRecord *record, const char *root) {
    if (role_is_test(record->role) && record->status != STATUS_SKIPPED)
        run->ran_a_test = true;
    if (role_is_test(record->role) && status_is_success(record->status))
        play->passed_a_test = true;
    if (!status_is_failure(record->status) || record->tolerated)
        return;
    play->failure = play->failure ? play->failure : root;
    run->failure = run->failure ? run->failure : root;
    run->failed = true;
    if (run->options->fail_fast && run->halt == HALT_NONE) {
        run->halt = HALT_TESTS;
        run->halt_reason = arena_format(&run->arena, "--fail-fast, after '%s'", record->scene);
    }
}

void standing_note_gap(Play *play, const Node *node, const Outcome *outcome) {
    if (role_is_test(node->role) && outcome->status == STATUS_SKIPPED && !outcome->is_passed_over &&
        !play->gap)
        play->gap = outcome;
}

void standing_borrow(Run *run, const Node *node, NodeState *state) {
    Play *play = &run->plays[node->scenario];
    state->outcome = run->nodes[node->opener].outcome;
    if (status_is_failure(state->outcome.status) && !play->failure)
        play->failure = state->outcome.root;
    if (status_is_success(state->outcome.status) && node->role == ROLE_HOOK)
        play->variables = scope_overlay(&run->arena, play->variables, state->outcome.exports);
}

Outcome standing_verdict(Run *run, const Play *play) {
    if (play->begin.status != STATUS_PASSED)
        return play->begin;
    if (play->failure)
        return (Outcome){.status = STATUS_FAILED, .root = play->failure};
    if (play->passed_a_test)
        return (Outcome){.status = STATUS_PASSED};
    return (Outcome){.status = STATUS_SKIPPED,
                     .root = arena_format(&run->arena, "the scenario '%s', which is skipped",
                                          play->scenario->name)};
}
