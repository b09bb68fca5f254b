/* insdog plan */
#include "cli/plan_formats.h"
#include "cli/workload.h"

static int show_plan(Invocation *call, Workload *workload) {
    size_t count = workload->plan.scenarios.count;
    Outline *outlines = outlines_make(&workload->plan);
    if (command_wants_json(call))
        plan_write_json(&call->out, outlines, count);
    else
        plan_write_text(&call->out, outlines, count);
    outlines_free(outlines, count);
    if (workload->plan.test_count || arguments_find(&call->arguments, "--allow-empty"))
        return EXIT_PASSED;
    command_fail(call, "no test was selected (--allow-empty accepts that)");
    return EXIT_EMPTY;
}

static int plan(Invocation *call) {
    return workload_use(call, show_plan);
}

const Command plan_command = {
    .name = "plan",
    .operands = "[PATH]...",
    .summary = "Show what would run in each stage, and why",
    .details = PATHS_HELP,
    .examples = "  insdog plan orders.yaml\n"
                "  insdog plan orders.yaml --scene place_order\n"
                "  insdog plan --mode passthrough --format json\n",
    .groups =
        (const OptionGroup *const[]){&filter_options, &stage_options, &variable_options,
                                     &setting_options, &format_options, &general_options, NULL},
    .run = plan,
};
