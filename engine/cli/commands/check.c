/* insdog check */
#include "cli/workload.h"

#include "scenario/keys/act_options.h"
#include "scenario/keys/expect.h"
#include "step/variables/undefined_names.h"
#include "step/variables/variables.h"
#include "step/xpath/lint.h"

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static int check_workload(Invocation *invocation, Workload *workload) {
    const Suite *suite = &workload->suite;
    size_t scenes = 0;
    bool is_valid = true;
    for (size_t i = 0; i < suite->count; i++) {
        const Scope *variables = NULL;
        is_valid &= variables_resolve(&invocation->arena, suite->scenarios[i].library,
                                      workload->overrides, &variables, &workload->diagnostics);
        scenes += suite->scenarios[i].scene_count;
    }
    undefined_names_check_defaults(suite, workload->overrides, &workload->diagnostics);
    if (!is_valid)
        return EXIT_USAGE;
    size_t tests = workload->plan.test_count;
    terminal_print(&invocation->out, STYLE_GREEN, "ok:");
    terminal_print(&invocation->out, STYLE_PLAIN, " %zu scenario%s, %zu scene%s, %zu test%s",
                   suite->count, plural(suite->count), scenes, plural(scenes), tests,
                   plural(tests));
    terminal_end_line(&invocation->out);
    return EXIT_PASSED;
}

static int check(Invocation *invocation) {
    expect_xpath_checker = xpath_lint;
    act_options_check_schemes = true;
    return workload_use(invocation, check_workload);
}

const Command check_command = {
    .name = "check",
    .operands = "[PATH]...",
    .summary = "Look for mistakes in scenario files, running nothing",
    .details = PATHS_HELP "\nExit status: 0 no error (there may be warnings), 2 an error.\n",
    .examples = "  insdog check\n"
                "  insdog check orders.yaml --vars-file staging.yaml\n",
    .groups = (const OptionGroup *const[]){&by_scenario_options, &stage_options, &variable_options,
                                           &plugin_options, &general_options, NULL},
    .run = check,
};
