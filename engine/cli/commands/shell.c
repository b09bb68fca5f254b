/* insdog shell */
#include "cli/storage.h"

#include "cli/owner_files.h"
#include "cli/workload.h"

#include <string.h>

static const OptionGroup limit_options = {
    "Set-up",
    (const Option[]){
        {"--fresh", .help = "reuse nothing: close kept state and prepare it anew"},
        {"--timeout", .value = "DURATION", .help = "a step's default time limit (default: 30m)"},
        {0},
    },
};

/* NULL after reporting that the name means no scene, or several. */
static const Scene *find_scene(Invocation *invocation, const Suite *suite, const char *name) {
    const Scene *found = NULL;
    size_t total = 0;
    Buffer names = {0};
    for (size_t i = 0; i < suite->count; i++) {
        const Scenario *scenario = &suite->scenarios[i];
        int32_t first = 0;
        size_t count = scenario->requested ? scenario_find_typed(scenario, name, &first) : 0;
        for (size_t row = 0; row < count; row++) {
            found = &scenario->scenes[(size_t)first + row];
            buffer_format(&names, "%s'%s/%s'", total++ ? ", " : "", scenario->name, found->name);
        }
    }
    if (total > 1)
        command_fail(invocation, "'%s' is ambiguous; name one of %s", name, names.data);
    else if (!total)
        command_fail(invocation, "a shell is for one scene, and '%s' is not the name of one", name);
    buffer_free(&names);
    return total == 1 ? found : NULL;
}

static void announce(void *context, const ShellStop *stop) {
    Invocation *invocation = context;
    if (!invocation->shell_words.count && command_verbosity(invocation) != VERBOSITY_QUIET) {
        terminal_print(&invocation->err, STYLE_DIM,
                       "This shell is for %s, in %s. Leave it to clean up.", stop->scene->scene,
                       stop->folder);
        terminal_end_line(&invocation->err);
    }
    terminal_settle(&invocation->err);
}

static int conclude(Invocation *invocation, const ShellOptions *shell, int run_status) {
    if (run_status > EXIT_FAILED)
        return run_status;
    if (!shell->was_reached) {
        command_fail(invocation, "no shell: '%s' %s", invocation->shell_scene,
                     run_status ? "could not be set up" : "is skipped");
        return EXIT_FAILED;
    }
    if (run_status)
        command_fail(invocation,
                     "a scene or service failed; 'insdog state%s' lists any clean-up owed",
                     storage_option_words(invocation));
    return shell->status ? shell->status : run_status;
}

static int run_workload(Invocation *invocation, Workload *workload) {
    ShellOptions shell = {.scene =
                              find_scene(invocation, &workload->suite, invocation->shell_scene),
                          .command = invocation->shell_words,
                          .announce = announce,
                          .context = invocation};
    Console console = {.out = &invocation->err,
                       .err = &invocation->err,
                       .verbosity = command_verbosity(invocation),
                       .names_scenarios = workload->plan.scenarios.count > 1};
    Listener listener = console_listener(&console);
    listener.run_ended = NULL; /* there are no tests to sum up */
    RunOptions options = {.overrides = workload->overrides,
                          .fresh = command_has(invocation, "--fresh"),
                          .allow_empty = true,
                          .is_trial = true,
                          .keeps_long_output = console.verbosity == VERBOSITY_VERBOSE,
                          .arguments = invocation->words,
                          .shell = &shell,
                          .listeners = &listener,
                          .listener_count = 1};
    Store *store =
        shell.scene && command_read_duration(invocation, "--timeout", &options.step_timeout)
            ? storage_open(invocation)
            : NULL;
    if (!store)
        return EXIT_USAGE;
    OwnerFiles owner_files = owner_files_make(&workload->catalog);
    options.files = &owner_files.files;
    int status = run_plan(&workload->plan, store, &options, &workload->diagnostics);
    owner_files_free(&owner_files);
    VEC_FREE(console.tried);
    terminal_settle(&invocation->err);
    return storage_close(invocation, store, conclude(invocation, &shell, status));
}

static int run(Invocation *invocation) {
    Arguments *arguments = &invocation->arguments;
    size_t own = arguments->paths.count - arguments->after_dashes;
    if (!own) {
        command_fail(invocation, "name the scene to open a shell for (see 'insdog help shell')");
        return EXIT_USAGE;
    }
    const char **words = ARENA_KEEP(&invocation->arena, arguments->paths);
    invocation->shell_scene = words[0];
    invocation->shell_words = (TextList){words + own, arguments->after_dashes};
    arguments->paths.count = own - 1;
    memcpy(arguments->paths.items, words + 1, (own - 1) * sizeof *words);
    return workload_use(invocation, run_workload);
}

const Command shell_command = {
    .name = "shell",
    .operands = "SCENE [PATH]... [-- COMMAND...]",
    .summary = "Bring up what a scene needs, and open a shell in its place",
    .details = "Gives $SHELL, or runs COMMAND, with the scene's variables and folder, and then\n"
               "cleans up. The scene itself does not run.\n\n" PATHS_HELP
               "\nExit status: the command's; 1 if set-up failed, or clean-up after a 0;\n"
               "2 bad usage or file, 128+N stopped by signal N.\n",
    .examples = "  insdog shell place_order\n"
                "  insdog shell place_order orders.yaml -- env\n",
    .groups = (const OptionGroup *const[]){&stage_options, &variable_options, &limit_options,
                                           &verbosity_options, &store_options, &plugin_options,
                                           &general_options, NULL},
    .tolerates_lost_output = true,
    .run = run,
};
