/* insdog bisect */
#include "base/json.h"
#include "base/text.h"
#include "cli/bisect/suspects.h"
#include "cli/bisect/trial.h"
#include "cli/rerun.h"
#include "cli/storage.h"

#include <ctype.h>
#include <string.h>

#define HOW_TO_UNDO "with `defer` or `closed_by`"

static const OptionGroup trial_options = {
    "Trials",
    (const Option[]){
        {"--timeout", .value = "DURATION", .shapes_rerun = true,
         .help = "a step's default time limit (default: 30m)"},
        {0},
    },
};

/* Lines of YAML. Each may be NULL. */
typedef struct Mend {
    const char *in_scene;    /* for the subject */
    const char *in_scenario; /* for the top of its scenario */
    /* A needed test that is not selected runs before the before_all hooks, unless it names them. */
    const char *needed_tests, *in_needed_tests;
    bool may_outlast_run; /* the subject stands on kept state, which the culprits may change */
} Mend;

static const Library *library_at(const Suspects *suspects, const Plan *plan, size_t position) {
    return suspects->workload->suite.scenarios[plan->scenarios.items[position]].library;
}

/* The order of a command's paths cannot put a file's later scenario before an earlier one. */
static bool reorders_a_file(const Suspects *suspects, const Plan *plan) {
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        for (size_t j = 0; j < i; j++) {
            const Library *later = library_at(suspects, plan, i);
            const Library *earlier = library_at(suspects, plan, j);
            if (later->source == earlier->source && later->document < earlier->document)
                return true;
        }
    }
    return false;
}

static void add_paths(Buffer *command, const Suspects *suspects, const Plan *plan, bool reverses) {
    Map seen = {0};
    size_t count = plan->scenarios.count;
    for (size_t i = 0; i < count; i++) {
        const char *path = library_at(suspects, plan, reverses ? count - 1 - i : i)->source->path;
        if (map_get(&seen, path))
            continue;
        *map_slot(&seen, path) = command;
        buffer_add_text(command, path[0] == '-' ? " ./" : " ");
        text_write_shell_word(command, path);
    }
    map_free(&seen);
}

static bool keeps_state(const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (plan->nodes.items[i].reuse.keeps)
            return true;
    return false;
}

/* The command that runs the chosen suspects and then the subject; NULL chooses none. */
static const char *advice_command(Invocation *invocation, const Suspects *suspects,
                                  const bool *chosen) {
    const Workload *workload = suspects->workload;
    Plan plan;
    Picks picks = {0};
    Buffer command = {0};
    suspects_plan(suspects, chosen, &plan, &picks);
    bool reverses = reorders_a_file(suspects, &plan);
    buffer_add_text(&command, "insdog run");
    add_paths(&command, suspects, &plan, reverses);
    for (size_t i = 0; i < picks.count; i++) {
        Pick pick = picks.items[reverses ? picks.count - 1 - i : i];
        buffer_add_text(&command, " --scene ");
        text_write_shell_word(&command, pick_name(&invocation->arena, suspects, pick));
    }
    buffer_format(&command, "%s%s%s", rerun_options_without_order(invocation, workload),
                  reverses ? " --reverse" : "", keeps_state(&plan) ? " --fresh" : "");
    plan_free(&plan);
    VEC_FREE(picks);
    return buffer_finish(&command, &invocation->arena);
}

static bool subject_keeps_state(const Suspects *suspects) {
    Plan plan;
    Picks picks = {0};
    suspects_plan(suspects, NULL, &plan, &picks);
    bool keeps = keeps_state(&plan);
    plan_free(&plan);
    VEC_FREE(picks);
    return keeps;
}

static void add_name(Arena *arena, Buffer *list, const char *name) {
    bool is_plain = value_kind_of_plain(name, strlen(name)) == VALUE_TEXT && *name != '-';
    for (const char *at = name; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || strchr("_-./", *at);
    buffer_add_text(list, list->length ? ", " : "");
    if (is_plain)
        buffer_add_text(list, name);
    else
        json_write(list, value_text(arena, name));
}

static const char *finish_order(Arena *arena, Buffer *names) {
    return names->length ? arena_format(arena, "order: {before: [%s]}", buffer_finish(names, arena))
                         : NULL;
}

static const char *finish_depends_on(Arena *arena, Buffer *names, size_t count) {
    return arena_format(arena, count > 1 ? "depends_on: [%s]" : "depends_on: %s",
                        buffer_finish(names, arena));
}

static bool lacks_a_dependency(const Scene *scene, RefList hooks) {
    for (size_t hook = 0; hook < hooks.count; hook++) {
        bool is_named = false;
        for (size_t i = 0; i < scene->depends_on.count; i++)
            is_named |= scene->depends_on.items[i].scenario == NO_SCENE &&
                        scene->depends_on.items[i].scene == hooks.items[hook].scene;
        if (!is_named)
            return true;
    }
    return false;
}

static void advise_hooks(Arena *arena, const Suspects *suspects, const bool *culprits, Mend *mend) {
    Pick subject = suspects->tests.items[suspects->subject];
    const Scenario *scenario = pick_scenario(suspects, subject);
    RefList hooks = scenario->stages[STAGE_BEFORE_ALL];
    Plan plan;
    Picks picks = {0};
    Buffer names = {0};
    suspects_plan(suspects, culprits, &plan, &picks);
    for (size_t i = 0; i < picks.count; i++) {
        const Scene *scene = pick_scene(suspects, picks.items[i]);
        if (picks.items[i].scenario == subject.scenario && picks.items[i].scene != subject.scene &&
            lacks_a_dependency(scene, hooks))
            add_name(arena, &names, scene->name);
    }
    plan_free(&plan);
    VEC_FREE(picks);
    if (!names.length)
        return;
    mend->needed_tests = buffer_finish(&names, arena);
    Buffer hook_names = {0};
    for (size_t i = 0; i < hooks.count; i++)
        add_name(arena, &hook_names, scenario->scenes[hooks.items[i].scene].name);
    mend->in_needed_tests = finish_depends_on(arena, &hook_names, hooks.count);
}

static Mend advice_mend(Arena *arena, const Suspects *suspects, const bool *culprits,
                        bool is_needed) {
    int32_t own = suspects->tests.items[suspects->subject].scenario;
    int32_t last_named = own;
    Buffer scenes = {0};
    Buffer scenarios = {0};
    size_t count = 0;
    for (size_t i = 0; i < suspects->list.count; i++) {
        if (!culprits[i])
            continue;
        Pick pick = suspects->tests.items[suspects->list.items[i]];
        count++;
        if (pick.scenario == own)
            add_name(arena, &scenes, pick_scene(suspects, pick)->name);
        else if (is_needed)
            add_name(arena, &scenes, pick_name(arena, suspects, pick));
        else if (pick.scenario != last_named)
            add_name(arena, &scenarios, pick_scenario(suspects, pick)->name);
        last_named = pick.scenario;
    }
    if (!is_needed)
        return (Mend){.in_scene = finish_order(arena, &scenes),
                      .in_scenario = finish_order(arena, &scenarios),
                      .may_outlast_run = subject_keeps_state(suspects)};
    Mend mend = {.in_scene = finish_depends_on(arena, &scenes, count)};
    advise_hooks(arena, suspects, culprits, &mend);
    return mend;
}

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

static void write_text(Invocation *invocation, const Suspects *suspects, const Answer *answer) {
    Terminal *out = &invocation->out;
    Arena *arena = &invocation->arena;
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
    const char *with_culprits = advice_command(invocation, suspects, answer->search->culprits);
    write_advice(out, "To see it fail:",
                 is_needed ? advice_command(invocation, suspects, NULL) : with_culprits);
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

static void write_json(Invocation *invocation, Answer *answer) {
    Arena *arena = &invocation->arena;
    ValueVec entries = {0};
    value_put(arena, &entries, "verdict", text_or_null(arena, findings[answer->finding].name));
    value_put(arena, &entries, "culprits", value_finish(arena, VALUE_LIST, &answer->culprits));
    value_put(arena, &entries, "trials", value_integer(arena, (int64_t)answer->search->trials));
    if (answer->trials->trouble)
        value_put(arena, &entries, "stopped", value_text(arena, answer->trials->trouble));
    command_write_json(invocation, value_finish(arena, VALUE_MAP, &entries));
}

static int search_and_answer(Invocation *invocation, const Suspects *suspects, Trials *trials) {
    Arena *arena = &invocation->arena;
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
        terminal_announce(&invocation->err, STYLE_YELLOW, "no verdict", trials->trouble);
    if (command_wants_json(invocation)) {
        write_json(invocation, &answer);
    } else {
        write_text(invocation, suspects, &answer);
        VEC_FREE(answer.culprits);
    }
    return trials->trouble ? trials->status : status;
}

static int bisect_workload(Invocation *invocation, Workload *workload) {
    Suspects suspects;
    Trials trials = {.invocation = invocation, .workload = workload, .suspects = &suspects};
    bool is_ready = suspects_find(&suspects, invocation, workload) &&
                    command_read_duration(invocation, "--timeout", &trials.step_timeout);
    int status = is_ready ? search_and_answer(invocation, &suspects, &trials) : EXIT_USAGE;
    suspects_free(&suspects);
    return status;
}

static int bisect(Invocation *invocation) {
    if (command_has(invocation, "--scene"))
        return workload_use(invocation, bisect_workload);
    command_fail(invocation,
                 "bisect needs --scene TEST, the test whose result depends on the order");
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
