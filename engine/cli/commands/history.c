/* insdog history */
#include "cli/commands/history_formats.h"
#include "cli/storage.h"
#include "report/files/reporters.h"
#include "store/prune.h"

enum { DEFAULT_COUNT = 20 };

static const OptionGroup history_options = {
    "History",
    (const Option[]){
        {"--last", "-n", "N", .help = "look at the newest N runs (default: 20)"},
        {"--run", .value = "ID", .help = "show one run's scenes and failures again"},
        {"--keep", .value = "N", .help = "hold only the newest N runs from now on (at first 200)"},
        {0},
    },
};

static int set_limit(Invocation *call, int32_t runs) {
    Store *store = storage_open(call);
    if (!store)
        return EXIT_USAGE;
    prune_set_limit(store, runs);
    int status = storage_close(call, store, EXIT_PASSED);
    if (status == EXIT_PASSED)
        terminal_announce(&call->err, STYLE_PLAIN, "note",
                          arena_format(&call->arena, "the history's size in runs is now %d", runs));
    return status;
}

static void replay(Invocation *call, const RunRecord *run, const PastScenes *scenes) {
    Console console = {.out = &call->out,
                       .err = &call->err,
                       .verbosity = command_verbosity(call),
                       .names_scenarios = true,
                       .is_replay = true};
    Listener listener = console_listener(&console);
    for (size_t i = 0; i < scenes->count; i++)
        listener.scene_ended(listener.context, scenes->items[i]);
    listener.run_ended(listener.context, run, scenes->items, scenes->count);
}

static int show_run(Invocation *call, Store *store, int32_t id) {
    RunRecord run = {0};
    if (!store || !history_find_run(store, &call->arena, id, &run)) {
        command_fail(call, "run %d is not in the history", id);
        return EXIT_USAGE;
    }
    PastScenes scenes = history_scenes(store, &call->arena, id);
    if (command_wants_json(call))
        json_report(&call->out.pending, &run, scenes.items, scenes.count);
    else
        replay(call, &run, &scenes);
    VEC_FREE(scenes);
    return EXIT_PASSED;
}

static int show_runs(Invocation *call, Store *store, HistoryWindow window) {
    PastRuns runs = store ? history_runs(store, &call->arena, window) : (PastRuns){0};
    SceneTrends trends = store ? history_trends(store, &call->arena, window) : (SceneTrends){0};
    bool was_read = !store || !store_error(store);
    if (was_read && command_wants_json(call))
        history_write_json(call, &runs, &trends);
    else if (was_read)
        history_write_text(&call->out, &runs, &trends);
    VEC_FREE(runs);
    VEC_FREE(trends);
    return was_read ? EXIT_PASSED : EXIT_USAGE;
}

static int history(Invocation *call) {
    int32_t count = DEFAULT_COUNT;
    int32_t id = 0;
    int32_t limit = 0;
    size_t names = call->arguments.paths.count;
    if (!command_read_count(call, "--last", &count) || !command_read_count(call, "--run", &id) ||
        !command_read_count(call, "--keep", &limit))
        return EXIT_USAGE;
    if (names + (id > 0) + (limit > 0) > 1) {
        command_fail(call, "history takes only one of a NAME, --run and --keep");
        return EXIT_USAGE;
    }
    int status = limit ? set_limit(call, limit) : EXIT_PASSED;
    Store *store = NULL;
    if (status != EXIT_PASSED || !storage_open_existing(call, &store))
        return EXIT_USAGE;
    HistoryWindow window = {count, names ? call->arguments.paths.items[0] : NULL};
    status = id ? show_run(call, store, id) : show_runs(call, store, window);
    return storage_close(call, store, status);
}

const Command history_command = {
    .name = "history",
    .operands = "[NAME]",
    .summary = "Show recent runs, and their flaky and slowest scenes",
    .details = "NAME narrows it to a scenario, a scene, or scenario/scene. A scene is flaky if it\n"
               "passed only on a retry, or both passed and failed in these runs.\n",
    .examples = "  insdog history\n"
                "  insdog history orders -n 50 --format json\n"
                "  insdog history --run 12 -v\n"
                "  insdog history --keep 1000\n",
    .groups = (const OptionGroup *const[]){&history_options, &format_options, &verbosity_options,
                                           &store_options, &general_options, NULL},
    .run = history,
};
