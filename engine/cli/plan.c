/* insdog plan */
#include "cli/plan_formats.h"
#include "cli/storage.h"
#include "cli/workload.h"

static bool has_reuse(const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (plan->nodes.items[i].reuses || plan->nodes.items[i].keeps)
            return true;
    return false;
}

/* The plan itself does not depend on the store, so one that cannot be read is only a warning. */
static const Forecast *make_forecasts(Invocation *call, const Workload *workload) {
    Buffer error = {0};
    Store *store = has_reuse(&workload->plan) ? storage_try_existing(call, &error) : NULL;
    const Forecast *forecasts =
        forecast_reuse(&call->arena, &workload->plan, store, workload->overrides,
                       arguments_find(&call->arguments, "--fresh") != NULL);
    if (store && store_error(store))
        store_explain_error(store, &error);
    if (error.length)
        terminal_announce(&call->err, STYLE_YELLOW, "warning", error.data);
    buffer_free(&error);
    store_close(store);
    return forecasts;
}

static int show_plan(Invocation *call, Workload *workload) {
    size_t count = workload->plan.scenarios.count;
    Outline *outlines = outlines_make(&workload->plan);
    const Forecast *forecasts = make_forecasts(call, workload);
    if (command_wants_json(call))
        plan_write_json(&call->out, outlines, count, forecasts);
    else
        plan_write_text(&call->out, outlines, count, forecasts);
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
    .groups = (const OptionGroup *const[]){&filter_options, &order_options, &stage_options,
                                           &variable_options, &setting_options, &format_options,
                                           &store_options, &plugin_options, &general_options, NULL},
    .run = plan,
};
