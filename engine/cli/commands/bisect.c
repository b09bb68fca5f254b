/* insdog bisect */
#include "cli/bisect/advice.h"
#include "cli/bisect/trial.h"
#include "cli/storage.h"

#define HOW_TO_UNDO "with `defer` or `closed_by`"

static const OptionGroup trial_options = {
    "Trials",
    (const Option[]){
        {"--timeout", .value = "DURATION", .shapes_rerun = true,
         .help = "a step's default time limit (default: 30m)"},
        {0},
    },
};

static const struct {
    const char *name, *claim;
} findings[] = {
    [FINDING_POLLUTED] = {"polluted", "passes alone, but fails after:"},
    [FINDING_LASTING] = {"lasting", "passed alone, but fails even alone since these ran:"},
    [FINDING_NEEDS] = {"needs", "fails alone, and passes only after:"},
    [FINDING_ALWAYS_FAILS] =
        {"always_fails", "always fails, alone too: it is broken, or something that no closer "
                         "removes is in its way. Such a change must be undone; no order mends it."},
    [FINDING_NEVER_FAILS] = {"never_fails", "never fails, alone or in this order."},
    [FINDING_FLAKY] = {"flaky", "is flaky: it both passed and failed after the same tests."},
};

typedef struct Answer {
    Finding finding;
    const Search *search;
    const Trials *trials;
    ValueVec culprits; /* their names */
} Answer;

static void write_line(Terminal *out, Style style, const char *indent, const char *text) {
    terminal_print(out, style, "%s%s", indent, text);
    terminal_end_line(out);
}

static void write_advice(Terminal *out, const char *heading, const char *line) {
    if (!line)
        return;
    terminal_end_line(out);
    write_line(out, STYLE_BOLD, "", heading);
    write_line(out, STYLE_PLAIN, "  ", line);
}

static void write_text(Invocation *call, const Suspects *suspects, const Answer *answer) {
    Terminal *out = &call->out;
    Arena *arena = &call->arena;
    Pick subject = suspects->tests.items[suspects->subject];
    bool is_needed = answer->search->alone == TRIAL_FAILED;
    const char *claim = findings[answer->finding].claim;
    if (!claim && !answer->culprits.count)
        return;
    if (!claim)
        claim = arena_format(arena, "%s after these, the smallest set so far (not confirmed):",
                             is_needed ? "passed" : "failed");
    terminal_print(out, STYLE_BOLD, "%s %s", pick_name(arena, suspects, subject), claim);
    terminal_end_line(out);
    for (size_t i = 0; i < answer->culprits.count; i++)
        write_line(out, STYLE_PLAIN, "  ", answer->culprits.items[i]->text);
    if (!answer->culprits.count)
        return;
    if (answer->finding == FINDING_LASTING) {
        write_advice(out,
                     "A change by these outlasts the run, so no order mends it. It must be undone:",
                     "by hand now, and from then on by the test that makes it, " HOW_TO_UNDO);
        return;
    }
    const char *with_culprits = advice_command(call, suspects, answer->search->culprits);
    write_advice(
        out, "To see it fail:", is_needed ? advice_command(call, suspects, NULL) : with_culprits);
    write_advice(out, "To see it pass:", is_needed ? with_culprits : NULL);
    if (answer->finding == FINDING_NONE)
        return;
    Mend mend = advice_mend(arena, suspects, answer->search->culprits, is_needed);
    const Scene *scene = pick_scene(suspects, subject);
    const char *written = scene->extras->matrix_name ? scene->extras->matrix_name : scene->name;
    write_advice(
        out,
        arena_format(arena, "To mend it, add to %s in %s:", written, scene->library->source->path),
        mend.in_scene);
    write_advice(out,
                 arena_format(arena, "To mend it, add to the top level of %s:",
                              pick_scenario(suspects, subject)->library->source->path),
                 mend.in_scenario);
    if (mend.may_outlast_run)
        write_advice(out, "But a change to kept state outlasts the run, and no order mends that.",
                     "It must be undone by the test that makes it, " HOW_TO_UNDO);
    if (mend.needed_tests)
        write_advice(
            out, arena_format(arena, "To let --scene run it too, add to %s:", mend.needed_tests),
            mend.in_needed_tests);
}

static void write_json(Invocation *call, Answer *answer) {
    Arena *arena = &call->arena;
    ValueVec entries = {0};
    value_put(arena, &entries, "verdict", text_or_null(arena, findings[answer->finding].name));
    value_put(arena, &entries, "culprits", value_finish(arena, VALUE_LIST, &answer->culprits));
    value_put(arena, &entries, "trials", value_integer(arena, (int64_t)answer->search->trials));
    if (answer->trials->trouble)
        value_put(arena, &entries, "stopped", value_text(arena, answer->trials->trouble));
    command_write_json(call, value_finish(arena, VALUE_MAP, &entries));
}

static int search_and_answer(Invocation *call, const Suspects *suspects, Trials *trials) {
    Arena *arena = &call->arena;
    Search search = {.count = suspects->list.count,
                     .earlier = suspects->earlier,
                     .run_trial = trial_run,
                     .context = trials,
                     .culprits = ARENA_ARRAY(arena, bool, suspects->list.count + 1)};
    Answer answer = {.finding = search_run(&search), .search = &search, .trials = trials};
    for (size_t i = 0; i < search.count; i++)
        if (search.culprits[i])
            VEC_PUSH(answer.culprits,
                     value_text(arena, pick_name(arena, suspects,
                                                 suspects->tests.items[suspects->list.items[i]])));
    int status = answer.culprits.count ? EXIT_PASSED : EXIT_FAILED;
    if (trials->trouble)
        terminal_announce(&call->err, STYLE_YELLOW, "no verdict", trials->trouble);
    if (command_wants_json(call)) {
        write_json(call, &answer);
    } else {
        write_text(call, suspects, &answer);
        VEC_FREE(answer.culprits);
    }
    return trials->trouble ? trials->status : status;
}

static int bisect_workload(Invocation *call, Workload *workload) {
    Suspects suspects;
    Trials trials = {.call = call, .workload = workload, .suspects = &suspects};
    bool is_ready = suspects_find(&suspects, call, workload) &&
                    command_read_duration(call, "--timeout", &trials.step_timeout);
    int status = is_ready ? search_and_answer(call, &suspects, &trials) : EXIT_USAGE;
    suspects_free(&suspects);
    return status;
}

static int bisect(Invocation *call) {
    if (arguments_find(&call->arguments, "--scene"))
        return workload_use(call, bisect_workload);
    command_fail(call, "bisect needs --scene TEST, the test whose result depends on the order");
    return EXIT_USAGE;
}

const Command bisect_command = {
    .name = "bisect",
    .operands = "--scene TEST [PATH]...",
    .summary = "Find the tests that spoil a test, or that it silently needs",
    .details = PATHS_HELP
    "The last --scene is TEST. The other options give the tests and their order, as\n"
    "for run. Kept state of these scenarios is closed.\n"
    "\nExit status: 0 culprits were named, 1 none were, 2 bad usage or file,\n"
    "128+N stopped by signal N.\n",
    .examples = "  insdog bisect --scene place_order\n"
                "  insdog bisect --scene orders/refund --random=4711\n",
    .groups = (const OptionGroup *const[]){&filter_options, &order_options, &stage_options,
                                           &variable_options, &trial_options, &format_options,
                                           &store_options, &plugin_options, &general_options, NULL},
    .run = bisect,
};
