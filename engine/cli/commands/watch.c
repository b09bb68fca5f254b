/* insdog watch */
#include "cli/commands/run.h"
#include "cli/storage.h"
#include "cli/watch/watcher.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const OptionGroup watching_options = {
    "Watching",
    (const Option[]){
        {"--path", .value = "PATH",
         .help = "a change in this file or folder reruns all; may be repeated"},
        {0},
    },
};

/* No change of a file can mend these mistakes, so they end the command. */
static bool check_arguments(Invocation *call) {
    TextList paths = arguments_values(&call->arena, &call->arguments, "--path");
    for (size_t i = 0; i < paths.count; i++)
        if (access(paths.items[i], F_OK) != 0)
            return command_fail(call, "--path: cannot watch '%s': %s", paths.items[i],
                                strerror(errno));
    Micros duration = 0;
    int32_t count = 0;
    return command_read_duration(call, "--timeout", &duration) &&
           command_read_duration(call, "--deadline", &duration) &&
           command_read_count(call, "--repeat", &count);
}

static int watch(Invocation *call) {
    return check_arguments(call) ? watcher_run(call, run_workload) : EXIT_USAGE;
}

const Command watch_command = {
    .name = "watch",
    .operands = "[PATH]...",
    .summary = "Run the tests, and again those that a change reaches",
    .details = PATHS_HELP "\nKeys: Enter runs all tests, f those that failed, q or Ctrl-C ends.\n"
                          "Exit status: 0 after q, 2 bad usage, 128+N stopped by signal N.\n",
    .examples = "  insdog watch\n"
                "  insdog watch orders.yaml --path src\n",
    .groups = (const OptionGroup *const[]){&watching_options, &filter_options, &order_options,
                                           &stage_options, &variable_options, &setting_options,
                                           &shard_options, &running_options, &verbosity_options,
                                           &store_options, &plugin_options, &general_options, NULL},
    .tolerates_lost_output = true,
    .run = watch,
};
