/* insdog run */
#include "cli/commands/run.h"

#include "base/text.h"
#include "cli/command.h"
#include "cli/import/heading.h"
#include "cli/owner_files.h"
#include "cli/report_options.h"
#include "cli/rerun.h"
#include "cli/storage.h"
#include "report/console/console.h"
#include "report/console/console_step.h"
#include "report/console/github.h"

#include <sched.h>
#include <string.h>
#include <unistd.h>

const OptionGroup running_options = {
    "Limits and reports",
    (const Option[]){
        {"--jobs", "-j", "N", .help = "run N scenes at once; auto for one a processor"},
        {"--fail-fast", .help = "start no more tests after a failure"},
        {"--debug", .help = "open a shell at each failure, before its clean-up"},
        {"--timeout", .value = "DURATION", .shapes_rerun = true,
         .help = "a step's default time limit (default: 30m)"},
        {"--deadline", .value = "DURATION", .help = "stop after this long, clean up, and fail"},
        {"--update-files", .help = "write the files of equals_file that are missing or differ"},
        {"--report", .value = "KIND=FILE", .help = REPORT_HELP "; - is stdout"},
        {0},
    },
};

/* The console's side of `run --debug`. */

/* The lines are not indented, since spaces would become part of a quoted script. */
static void write_step(Terminal *out, const ShellStop *stop) {
    terminal_print(out, STYLE_BOLD, stop->is_command ? "To run the step again:" : "The step:");
    terminal_end_line(out);
    for (const char *at = stop->step_text; *at;) {
        size_t length = strcspn(at, "\n");
        terminal_write(out, STYLE_PLAIN, at, length);
        terminal_end_line(out);
        at += length + (at[length] == '\n');
    }
}

static void announce_stop(void *context, const ShellStop *stop) {
    Invocation *invocation = context;
    Terminal *out = &invocation->err;
    const SceneRecord *scene = stop->scene;
    terminal_settle(&invocation->out);
    terminal_settle(out);
    terminal_print(out, STYLE_RED, "debug:");
    terminal_print(out, STYLE_BOLD, " %s failed", scene->scene);
    terminal_end_line(out);
    if (stop->step) {
        console_write_failed_step(out, scene, stop->step);
        write_step(out, stop);
    } else {
        terminal_print(out, STYLE_PLAIN, "    %s:%d: %s", scene->file, (int)scene->line,
                       scene->reason);
        terminal_end_line(out);
    }
    terminal_print(out, STYLE_DIM, "This shell is in %s. Leave it to go on.", stop->folder);
    terminal_end_line(out);
    terminal_settle(out);
}

/* The run's `shell`, in the invocation's arena. NULL without --debug, or after a note if there is
 * no terminal. */
static ShellOptions *debug_read_option(Invocation *invocation) {
    if (!command_has(invocation, "--debug"))
        return NULL;
    if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO)) {
        command_note(invocation, "--debug needs a terminal, so this run does not stop at failures");
        return NULL;
    }
    ShellOptions options = {.announce = announce_stop, .context = invocation};
    return arena_copy(&invocation->arena, &options, sizeof options);
}

static bool read_jobs(Invocation *invocation, const Workload *workload, int32_t *jobs) {
    cpu_set_t usable;
    if (text_equal(command_value(invocation, "--jobs"), "auto"))
        *jobs = sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : 1;
    else if (!command_read_count(invocation, "--jobs", jobs))
        return false;
    int32_t possible = *jobs > 1 ? run_possible_jobs(workload->catalog.loaded) : 1;
    if (*jobs > possible) {
        command_note(invocation,
                     "-j %d is lowered to %d, which is what the limit on open "
                     "files (ulimit -n) allows",
                     *jobs, possible);
        *jobs = possible;
    }
    return true;
}

static int run_and_report(Invocation *invocation, Workload *workload, RunOptions options,
                          ReportFiles *reports) {
    Store *store = storage_open(invocation);
    if (!store)
        return EXIT_USAGE;
    const MadeRun *made = &invocation->made;
    Console console = {
        .out = reports->takes_stdout ? &invocation->err : &invocation->out,
        .err = &invocation->err,
        .verbosity = command_verbosity(invocation),
        .names_scenarios = workload->plan.scenarios.count > 1,
        .rerun_names_scenario = rerun_needs_scenario(&workload->suite),
        .write_rerun = made->write_rerun,
        .rerun_options = made->scenario ? made->rerun_options : rerun_options(invocation, workload),
        .bisect_words = made->scenario ? NULL : rerun_bisect_words(invocation, workload),
        .cleanup_options = storage_option_words(invocation)};
    const Listener listeners[] = {console_listener(&console), github_listener(console.out),
                                  report_files_listener(reports), made->listener};
    options.listeners = listeners;
    options.listener_count = COUNT_OF(listeners);
    options.keeps_long_output = console.verbosity == VERBOSITY_VERBOSE || made->keeps_long_output;
    OwnerFiles owner_files = owner_files_make(&workload->catalog);
    options.files = &owner_files.files;
    int status = run_plan(&workload->plan, store, &options, &workload->diagnostics);
    owner_files_free(&owner_files);
    if (status == EXIT_PASSED && reports->failed) {
        status = EXIT_FAILED;
        store_fail_run(store, status);
    }
    return storage_close(invocation, store, status);
}

int run_workload(Invocation *invocation, Workload *workload) {
    Shard shard = workload->selection.shard;
    RunOptions options = {
        .watcher = workload->watcher,
        .overrides = workload->overrides,
        .seed = workload->seed,
        .shard = shard.count ? arena_format(&invocation->arena, "%d/%d", shard.index, shard.count)
                             : NULL,
        .keeps_order = workload->selection.shuffles || workload->selection.reverses ||
                       workload->selection.goes_first,
        .repeat = invocation->made.repeat,
        .fail_fast = command_has(invocation, "--fail-fast"),
        .shell = debug_read_option(invocation),
        .fresh = command_has(invocation, "--fresh"),
        .allow_empty = command_has(invocation, "--allow-empty"),
        .updates_files = command_has(invocation, "--update-files"),
        .arguments = invocation->words};
    ReportFiles reports = {.out = &invocation->out, .err = &invocation->err};
    bool is_ready = read_jobs(invocation, workload, &options.jobs) &&
                    command_read_duration(invocation, "--timeout", &options.step_timeout) &&
                    command_read_duration(invocation, "--deadline", &options.deadline) &&
                    imports_are_current(invocation, &workload->suite) &&
                    report_options_read_files(invocation, &reports);
    int status = is_ready ? run_and_report(invocation, workload, options, &reports) : EXIT_USAGE;
    report_files_free(&reports);
    return status;
}

static int run(Invocation *invocation) {
    return workload_use(invocation, run_workload);
}

const Command run_command = {
    .name = "run",
    .operands = "[PATH]...",
    .summary = "Run the tests, with their set-up and clean-up",
    .details =
        PATHS_HELP "\nExit status: 0 nothing failed, 1 something failed, 2 bad usage or file,\n"
                   "3 no test to run, 128+N stopped by signal N.\n",
    .examples = "  insdog run\n"
                "  insdog run orders.yaml --scene place_order -v\n"
                "  insdog run --rerun-failed\n"
                "  insdog run -j auto --random\n"
                "  insdog run --shard 2/4 --report json=shard-2.json\n"
                "  insdog run --tag smoke --var base=http://127.0.0.1:8080\n"
                "  insdog run --deadline 10m --report junit=build/junit.xml\n",
    .groups = (const OptionGroup *const[]){&filter_options, &order_options, &stage_options,
                                           &variable_options, &setting_options, &shard_options,
                                           &running_options, &verbosity_options, &store_options,
                                           &plugin_options, &general_options, NULL},
    .tolerates_lost_output = true,
    .run = run,
};
