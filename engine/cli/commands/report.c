/* insdog report */
#include "cli/report_options.h"
#include "cli/storage.h"

#include "base/text.h"
#include "store/history.h"

#include <inttypes.h>

/* Leaves `id` alone if no run is named. */
static bool read_run_id(Invocation *invocation, int64_t *id) {
    if (invocation->arguments.paths.count > 1)
        return command_fail(invocation, "report takes only one RUN");
    const char *word =
        invocation->arguments.paths.count ? invocation->arguments.paths.items[0] : NULL;
    return !word || (value_to_integer(value_text(&invocation->arena, word), id) && *id > 0) ||
           command_fail(invocation, "RUN is a number that 'insdog history' shows, not '%s'", word);
}

/* A run that has not ended lacks the tests that were still to come, so its report would mislead. */
static bool find_ended_run(Invocation *invocation, Store *store, int64_t id, RunRecord *run) {
    if (!store)
        return command_fail(invocation, "there is no store here, so no run to report; "
                                        "--state-dir names one elsewhere");
    id = id ? id : history_latest_test_run(store);
    if (!id)
        return command_fail(invocation, "no run in the history ran a test");
    if (!history_find_run(store, &invocation->arena, id, run))
        return command_fail(invocation, "run %" PRId64 " is not in the history", id);
    bool is_going = text_equal(run->status, "running");
    if (!is_going && !text_equal(run->status, "killed"))
        return true;
    return command_fail(invocation,
                        "run %" PRId64 " %s, so it has no report; 'insdog history --run %" PRId64
                        "' shows how far it came",
                        id, is_going ? "is still going" : "was killed", id);
}

static int write_reports(Invocation *invocation, Store *store, const RunRecord *run) {
    ReportFiles reports = {.out = &invocation->out, .err = &invocation->err};
    PastScenes scenes = history_scenes(store, &invocation->arena, run->id);
    int status = EXIT_USAGE;
    if (!store_error(store) && report_options_read(invocation, &reports)) {
        report_files_write(&reports, run, scenes.items, scenes.count);
        status = reports.failed ? EXIT_FAILED : EXIT_PASSED;
    }
    VEC_FREE(scenes);
    report_files_free(&reports);
    return status;
}

static int report(Invocation *invocation) {
    int64_t id = 0;
    Store *store = NULL;
    if (!read_run_id(invocation, &id) || !storage_open_existing(invocation, &store))
        return EXIT_USAGE;
    RunRecord run = {0};
    int status = find_ended_run(invocation, store, id, &run)
                     ? write_reports(invocation, store, &run)
                     : EXIT_USAGE;
    return storage_close(invocation, store, status);
}

const Command report_command = {
    .name = "report",
    .operands = "[RUN]",
    .summary = "Write the reports of a past run",
    .details = "RUN is a number that 'insdog history' shows. The default is the latest run that\n"
               "ran tests. The exit status does not depend on how that run went.\n",
    .examples = "  insdog report --report html=report.html\n"
                "  insdog report 12 --report junit=junit.xml --report json=report.json\n"
                "  insdog report --format tap\n",
    .groups = (const OptionGroup *const[]){&report_options, &store_options, &general_options, NULL},
    .run = report,
};
