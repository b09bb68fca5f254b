#include "cli/watch/round.h"

#include "base/files.h"
#include "cli/failed_tests.h"
#include "cli/watch/subjects.h"
#include "cli/watch/survey.h"
#include "cli/watch/uses.h"

#include <unistd.h>

typedef struct RoundState {
    WorkloadHook hook; /* first, so that it leads back here */
    const Round *round;
    const Suite *suite;
    bool *is_reached; /* by scenario */
    Selection asked;  /* by the command line */
    FailedTests failed;
} RoundState;

static bool names_reached(const RoundState *state, RefList refs) {
    for (size_t i = 0; i < refs.count; i++)
        if (refs.items[i].scenario != NO_SCENE && state->is_reached[refs.items[i].scenario])
            return true;
    return false;
}

static bool depends_on_reached(const RoundState *state, const Scenario *scenario) {
    bool depends = names_reached(state, scenario->depends_on);
    for (OrderKind kind = ORDER_AFTER_ALL_SUCCESS; scenario->order && kind < ORDER_KIND_COUNT;
         kind++)
        depends = depends || names_reached(state, scenario->order->named[kind]);
    for (size_t i = 0; !depends && i < scenario->scene_count; i++)
        depends = names_reached(state, scenario->scenes[i].depends_on);
    return depends;
}

static void find_reached(RoundState *state) {
    const Suite *suite = state->suite;
    const Map *reached = &state->round->wish->reached;
    for (size_t i = 0; i < suite->count; i++) {
        const char *key = suite->scenarios[i].library->key;
        state->is_reached[i] = map_get(reached, EVERY_OWNER) || map_get(reached, key) ||
                               !map_get(state->round->known, key);
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (size_t i = 0; i < suite->count; i++)
            if (!state->is_reached[i] && depends_on_reached(state, &suite->scenarios[i]))
                state->is_reached[i] = has_grown = true;
    }
}

static bool keeps_test(void *context, const Scenario *scenario, const Scene *scene) {
    RoundState *state = context;
    const Selection *asked = &state->asked;
    if (asked->keeps_test && !asked->keeps_test(asked->keeps_context, scenario, scene))
        return false;
    return state->is_reached[scenario - state->suite->scenarios] ||
           (state->round->wish->only_failed && failed_tests_have(&state->failed, scenario, scene));
}

static bool send_subjects(Invocation *invocation, const Round *round, const Workload *workload,
                          bool is_loaded) {
    Buffer subjects = {0};
    survey_suite(&subjects, workload, is_loaded);
    if (is_loaded) {
        survey_kept_inputs(&subjects, invocation, &workload->suite);
        round_uses_send_logs(&workload->suite, round->subjects, workload->overrides);
    }
    bool is_sent = file_write_all(round->subjects, buffer_text(&subjects), subjects.length);
    buffer_free(&subjects);
    return is_sent;
}

static bool narrow(WorkloadHook *hook, Invocation *invocation, Workload *workload, bool is_loaded) {
    RoundState *state = (RoundState *)hook;
    const Round *round = state->round;
    char word = is_loaded ? ROUND_LOADED : ROUND_NOT_LOADED;
    if (!send_subjects(invocation, round, workload, is_loaded) ||
        write(round->line, &word, 1) != 1 || read(round->line, &word, 1) != 1 || !is_loaded ||
        !failed_tests_read(invocation, &state->failed))
        return false;
    state->suite = &workload->suite;
    state->is_reached = ARENA_ARRAY(&invocation->arena, bool, workload->suite.count);
    find_reached(state);
    Selection *selection = &workload->selection;
    state->asked = *selection;
    selection->keeps_test = keeps_test;
    selection->keeps_context = state;
    selection->goes_first = state->failed.by_test.count ? failed_tests_have : NULL;
    selection->first_context = &state->failed;
    return true;
}

/* A round that passes must not hide the failures of the scenarios that it left out. */
static void note_other_failures(Invocation *invocation, RoundState *state) {
    size_t count = 0;
    for (size_t i = 0; !state->round->wish->only_failed && i < state->suite->count; i++) {
        const Scenario *scenario = &state->suite->scenarios[i];
        for (size_t j = 0; !state->is_reached[i] && j < scenario->scene_count; j++)
            count += failed_tests_have(&state->failed, scenario, &scenario->scenes[j]);
    }
    if (count)
        terminal_announce(&invocation->err, STYLE_RED, "watch",
                          arena_format(&invocation->arena,
                                       "still failing in other scenarios: %zu test%s", count,
                                       count == 1 ? "" : "s"));
}

static void send_last_subjects(Invocation *invocation, const RoundState *state, RoundUses *uses,
                               const Scope *overrides) {
    Buffer out = {0};
    for (size_t i = 0; i < state->suite->count; i++) {
        const Scenario *scenario = &state->suite->scenarios[i];
        if (!state->is_reached[i])
            continue;
        round_uses_complete(uses, scenario, overrides);
        subject_write(&out, (Subject){SUBJECT_RAN, scenario->library->key, "/", .name = ""});
    }
    file_write_all(state->round->uses, buffer_text(&out), out.length);
    buffer_set_length(&out, 0);
    survey_kept_inputs(&out, invocation, state->suite);
    file_write_all(state->round->subjects, buffer_text(&out), out.length);
    buffer_free(&out);
}

static int run_reached(Invocation *invocation, Workload *workload) {
    RoundState *state = workload->selection.keeps_context;
    const Wish *wish = state->round->wish;
    int status = EXIT_EMPTY;
    RoundUses uses = round_uses_new(state->suite, state->round->uses);
    workload->watcher = &uses.watcher;
    if (workload->plan.test_count || map_get(&wish->reached, EVERY_OWNER))
        status = state->round->run(invocation, workload);
    else
        terminal_announce(&invocation->err, STYLE_PLAIN, "watch",
                          wish->only_failed ? "no test has failed" : "the change reaches no test");
    note_other_failures(invocation, state);
    if (wish->has_path_change && uses.reused.length)
        terminal_announce(&invocation->err, STYLE_YELLOW, "watch",
                          arena_format(&invocation->arena,
                                       "reused all the same: %s; to rebuild on such a change, list "
                                       "the file in reuse.inputs",
                                       buffer_text(&uses.reused)));
    send_last_subjects(invocation, state, &uses, workload->overrides);
    workload->watcher = NULL;
    round_uses_free(&uses);
    return status;
}

int round_run(Invocation *invocation, const Round *round) {
    RoundState state = {.hook.loaded = narrow, .round = round};
    int status = workload_use_hooked(invocation, &state.hook, run_reached);
    failed_tests_free(&state.failed);
    return status;
}
