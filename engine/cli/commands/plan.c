/* insdog plan */
#include "cli/storage.h"
#include "cli/workload.h"
#include "report/plan/plan_diagram.h"
#include "report/plan/plan_formats.h"

#include "base/text.h"

static const OptionGroup plan_format_options = {
    "Output",
    (const Option[]){
        {"--format", .value = "text|json|dot|mermaid",
         .help = "a list, or a graph for Graphviz or Mermaid (default: text)"},
        {0},
    },
};

static bool has_reuse(const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (plan->nodes.items[i].reuse.reuses || plan->nodes.items[i].reuse.keeps)
            return true;
    return false;
}

/* The plan itself does not depend on the store, so one that cannot be read is only a warning. */
static const Forecast *make_forecasts(Invocation *invocation, const Workload *workload) {
    Buffer error = {0};
    Store *store = has_reuse(&workload->plan) ? storage_try_existing(invocation, &error) : NULL;
    const Forecast *forecasts =
        forecast_reuse(&invocation->arena, &workload->plan, store, workload->overrides,
                       command_has(invocation, "--fresh"));
    if (store && store_error(store))
        store_explain_error(store, &error);
    if (error.length)
        command_warn(invocation, "%s", error.data);
    buffer_free(&error);
    store_close(store);
    return forecasts;
}

static void write_list(Invocation *invocation, const Workload *workload, const Outline *outlines) {
    size_t count = workload->plan.scenarios.count;
    const Forecast *forecasts = make_forecasts(invocation, workload);
    if (command_wants_json(invocation))
        plan_write_json(&invocation->out, outlines, count, forecasts);
    else
        plan_write_text(&invocation->out, outlines, count, forecasts);
}

static void write_graph(Invocation *invocation, const Plan *plan, const Outline *outlines,
                        void (*write)(Terminal *out, const Diagram *diagram)) {
    Diagram diagram = diagram_make(plan, outlines);
    write(&invocation->out, &diagram);
    diagram_free(&diagram);
}

static int show_plan(Invocation *invocation, Workload *workload) {
    const char *format = command_value(invocation, "--format");
    Outline *outlines = outlines_make(&workload->plan);
    if (text_equal(format, "dot"))
        write_graph(invocation, &workload->plan, outlines, diagram_write_dot);
    else if (text_equal(format, "mermaid"))
        write_graph(invocation, &workload->plan, outlines, diagram_write_mermaid);
    else
        write_list(invocation, workload, outlines);
    outlines_free(outlines, workload->plan.scenarios.count);
    if (workload->plan.test_count || command_has(invocation, "--allow-empty"))
        return EXIT_PASSED;
    command_fail(invocation, "no test was selected (--allow-empty accepts that)");
    return EXIT_EMPTY;
}

static int plan(Invocation *invocation) {
    return workload_use(invocation, show_plan);
}

const Command plan_command = {
    .name = "plan",
    .operands = "[PATH]...",
    .summary = "Show what would run in each stage, and why",
    .details = PATHS_HELP,
    .examples = "  insdog plan orders.yaml\n"
                "  insdog plan orders.yaml --scene place_order\n"
                "  insdog plan --mode passthrough --format json\n"
                "  insdog plan --format dot | dot -Tsvg > plan.svg\n",
    .groups = (const OptionGroup *const[]){&filter_options, &order_options, &stage_options,
                                           &variable_options, &setting_options, &shard_options,
                                           &plan_format_options, &store_options, &plugin_options,
                                           &general_options, NULL},
    .run = plan,
};
