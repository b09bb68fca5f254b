/* insdog ctest. CTest itself chooses the tests as it lists them, so that the choice is its own. */
#include "base/files.h"
#include "base/text.h"
#include "cli/ctest/options.h"
#include "cli/import/custom.h"
#include "cli/import/import.h"
#include "cli/import/listing.h"
#include "cli/import/scenario.h"
#include "scenario/text/limits.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_CTEST_FAILED = 8 };

/* CTest's LastTestsFailed.log, which both programs write and read for --rerun-failed. */

/* All zeroes but the arena is empty. */
typedef struct FailureLog {
    Arena *arena;
    Map names; /* of the tests that failed or were blocked */
} FailureLog;

#define LOG_PATH "Testing/Temporary/LastTestsFailed.log"

/* The logged tests as a value for -I. With no log that is every test, as in CTest. */
static const char *failure_log_read(Arena *arena, const char *build) {
    Buffer log = {0};
    Buffer numbers = {0};
    file_read(path_join(arena, build, LOG_PATH), LIMIT_FILE_BYTES, &log);
    for (const char *line = buffer_text(&log); *line;) {
        int digits = (int)strspn(line, "0123456789");
        if (digits && line[digits] == ':')
            buffer_format(&numbers, "%s,%.*s", numbers.length ? "" : "0,0,0", digits, line);
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    buffer_free(&log);
    return numbers.length ? buffer_finish(&numbers, arena) : "1,,1";
}

static void note_failure(void *context, const SceneRecord *scene) {
    FailureLog *log = context;
    if (!status_is_failure(scene->status))
        return;
    *map_slot(&log->names, arena_strdup(log->arena, scene->scene)) = log;
    *map_slot(&log->names, arena_text(log->arena, scene->scene, ctest_name_length(scene->scene))) =
        log;
}

/* `all` lists every test of the build, since the log holds their numbers. Warns on failure. */
static void failure_log_write(const FailureLog *log, const Import *all) {
    Buffer text = {0};
    for (size_t i = 0; i < all->tests->length; i++) {
        const char *name = value_get_text(all->tests->items[i], "name");
        if (map_get(&log->names, name))
            buffer_format(&text, "%zu:%s\n", i + 1, name);
    }
    const char *path = path_join(log->arena, all->build, LOG_PATH);
    if (!folder_make(path_folder(log->arena, path), 0777) ||
        !file_replace(path, buffer_text(&text), text.length))
        command_warn(all->invocation, "cannot write '%s': %s", path, strerror(errno));
    buffer_free(&text);
}

static bool has_file(const Import *import, const char *name) {
    return access(path_join(&import->invocation->arena, import->build, name), F_OK) == 0;
}

static bool read_build(Import *import) {
    Invocation *invocation = import->invocation;
    const char *folder = command_value(invocation, "--test-dir");
    char build[PATH_MAX];
    if (invocation->arguments.paths.count)
        return command_fail(invocation, "'%s' is no option; name a build folder with --test-dir",
                            invocation->arguments.paths.items[0]);
    folder = folder && *folder ? folder : ".";
    if (!realpath(folder, build))
        return command_fail(invocation, "cannot open '%s': %s", folder, strerror(errno));
    import->build = arena_strdup(&invocation->arena, build);
    import->config = command_value(invocation, "--build-config");
    import->choosing = ctest_choosing_words(invocation, build,
                                            command_has(invocation, "--rerun-failed")
                                                ? failure_log_read(&invocation->arena, build)
                                                : NULL);
    return true;
}

/* Scripts read these lists, so they are CTest's own. Returns only on failure. */
static int show_only(const Import *import) {
    Invocation *invocation = import->invocation;
    const char *format = command_value(invocation, "--show-only");
    const char *action = command_has(invocation, "--print-labels")
                             ? "--print-labels"
                             : arena_format(&invocation->arena, "--show-only=%s", format);
    Import shown = *import;
    if (command_has(invocation, "--verbose") || command_has(invocation, "--extra-verbose")) {
        const char **words = ARENA_ARRAY(&invocation->arena, const char *, ++shown.choosing.count);
        words[0] = "-V";
        memcpy(words + 1, import->choosing.items, import->choosing.count * sizeof *words);
        shown.choosing.items = words;
    }
    if (chdir(import->build) == 0)
        execvp("ctest", (char *const *)ctest_command_line(&shown, action));
    command_fail(invocation, "cannot start 'ctest' in '%s': %s", import->build, strerror(errno));
    return EXIT_USAGE;
}

static int report_no_tests(const Import *import) {
    Invocation *invocation = import->invocation;
    const char *action = command_value(invocation, "--no-tests");
    if (text_equal(action, "error")) {
        command_fail(invocation, "no tests were found in '%s'", import->build);
        return EXIT_CTEST_FAILED;
    }
    if (!action)
        command_warn(import->invocation,
                     "no tests were found in '%s'; --no-tests=error makes that fail",
                     import->build);
    return EXIT_PASSED;
}

static bool has_enabled_test(const Import *import) {
    for (size_t i = 0; i < import->tests->length; i++)
        if (!ctest_property_is_on(import->tests->items[i], "DISABLED"))
            return true;
    return false;
}

/* What CTest tells its tests. */
static void set_environment(Invocation *invocation) {
    const char *mode = command_value(invocation, "--interactive-debug-mode");
    bool is_interactive = true;
    if (mode && !value_to_bool(value_text(&invocation->arena, mode), &is_interactive))
        is_interactive = text_equal(mode, "1");
    if (is_interactive) {
        setenv("CTEST_INTERACTIVE_DEBUG_MODE", "1", 1);
    } else {
        setenv("DART_TEST_FROM_DART", "1", 1);
        setenv("DASHBOARD_TEST_FROM_CTEST", "1", 1);
    }
}

/* Runs the scenario as `insdog run` would, with the options translated. */
static int run_tests(const Import *import, const MadeRun *made) {
    Invocation *invocation = import->invocation;
    Buffer text = {0};
    Arguments arguments = {0};
    bool is_written = import_write_scenario(&text, import);
    const char *scenario = buffer_finish(&text, &invocation->arena);
    int status = EXIT_USAGE;
    if (is_written && ctest_translate_options(invocation, import->build, &arguments)) {
        VEC_PUSH(arguments.paths, path_join(&invocation->arena, import->build, "ctest"));
        Arguments given = invocation->arguments;
        invocation->arguments = arguments;
        invocation->made = *made;
        invocation->made.scenario = scenario;
        status = run_command.run(invocation);
        invocation->arguments = given;
    }
    arguments_free(&arguments);
    return status;
}

static void log_failures(const FailureLog *log, const Import *import) {
    Import all = {.invocation = import->invocation,
                  .listing_folder = import->listing_folder,
                  .build = import->build,
                  .config = import->config};
    if (!import->choosing.count)
        failure_log_write(log, import);
    else if (import_list_tests(&all))
        failure_log_write(log, &all);
}

/* `timeout` is that of --timeout, or NULL. */
static int list_and_test(Import *import, MadeRun made, const char *timeout) {
    if (!import_list_tests(import))
        return EXIT_USAGE;
    if (!import->tests->length)
        return report_no_tests(import);
    /* CTest's limit is 1500 seconds with include(CTest), and otherwise as good as none. */
    if (timeout)
        import->default_timeout = timeout;
    else if (!import->default_timeout)
        import->default_timeout = has_file(import, "DartConfiguration.tcl") ? "1500" : "10000000";
    Arena names = {0};
    FailureLog log = {.arena = &names};
    made.listener = (Listener){.context = &log, .scene_ended = note_failure};
    int status = run_tests(import, &made);
    if (status == EXIT_FAILED && log.names.count)
        log_failures(&log, import);
    map_free(&log.names);
    arena_free(&names);
    if (status == EXIT_PASSED && !has_enabled_test(import))
        return report_no_tests(import);
    return status == EXIT_FAILED ? EXIT_CTEST_FAILED : status;
}

/* The pre-test commands come before the listing, since they may build the tests. */
static int test_between_commands(Import *import, MadeRun made, const char *timeout) {
    set_environment(import->invocation);
    if (!ctest_custom_run(import, CUSTOM_PRE_TEST))
        return EXIT_CTEST_FAILED;
    int status = list_and_test(import, made, timeout);
    return !ctest_custom_run(import, CUSTOM_POST_TEST) && status == EXIT_PASSED ? EXIT_CTEST_FAILED
                                                                                : status;
}

static int ctest(Invocation *invocation) {
    Import import = {.invocation = invocation, .refuses_unsupported = true};
    MadeRun made = {.write_rerun = ctest_write_rerun,
                    .rerun_options = ctest_rerun_options(invocation)};
    const char *timeout = NULL;
    if (!read_build(&import) || !ctest_read_repeat(invocation, &made.repeat) ||
        !ctest_read_timeout(invocation, &timeout))
        return EXIT_USAGE;
    if (command_has(invocation, "--show-only") || command_has(invocation, "--print-labels"))
        return show_only(&import);
    /* Only with no argument at all does CTest take a folder that is no build for an error. */
    if (invocation->arguments.options.count && !has_file(&import, "CTestTestfile.cmake") &&
        !has_file(&import, "DartTestfile.txt"))
        return report_no_tests(&import);
    int status = EXIT_USAGE;
    if (ctest_custom_open(&import))
        status = test_between_commands(&import, made, timeout);
    ctest_custom_close(&import);
    return status;
}

const Command ctest_command = {
    .name = "ctest",
    .operands = "",
    .summary = "Run the tests of a CMake build, with CTest's options",
    .details = "Lists the tests afresh with ctest, which must be in PATH. Patterns are in CMake's\n"
               "dialect. CTEST_PARALLEL_LEVEL stands for -j. Any other CTest option is refused.\n"
               "\nExit status: 0 nothing failed, 8 something failed, 2 bad usage or build folder,\n"
               "128+N stopped by signal N.\n",
    .examples = "  insdog ctest --test-dir build -j 8\n"
                "  insdog ctest -L unit -LE slow --output-junit junit.xml\n"
                "  insdog ctest --rerun-failed --repeat until-pass:3\n",
    .groups = ctest_option_groups,
    .tolerates_lost_output = true,
    .run = ctest,
};
