/* insdog ctest. CTest itself chooses the tests as it lists them, so that the choice is its own. */
#include "base/files.h"
#include "base/text.h"
#include "cli/ctest/options.h"
#include "cli/ctest/test_log.h"
#include "cli/import/custom.h"
#include "cli/import/import.h"
#include "cli/import/listing.h"
#include "cli/import/real_ctest.h"
#include "cli/import/scenario.h"
#include "scenario/text/limits.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_CTEST_FAILED = 8 };

/* CTest's LastTestsFailed.log, which both programs write and read for --rerun-failed. */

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

/* `all` lists every test of the build, since the log holds their numbers. As in CTest, a run
 * without failures leaves the log alone. Warns on failure. */
static void failure_log_write(const Import *chosen, const Value *all,
                              const SceneRecord *const *scenes, size_t count) {
    Arena *arena = &chosen->invocation->arena;
    Map failed = {0};
    for (size_t i = 0; i < count; i++) {
        const Value *test = map_get(chosen->tests_by_scene, scenes[i]->scene);
        if (test && status_is_failure(scenes[i]->status))
            *map_slot(&failed, value_get_text(test, "name")) = &failed;
    }
    Buffer text = {0};
    for (size_t i = 0; i < all->length; i++) {
        const char *name = value_get_text(all->items[i], "name");
        if (map_get(&failed, name))
            buffer_format(&text, "%zu:%s\n", i + 1, name);
    }
    const char *path = path_join(arena, chosen->build, LOG_PATH);
    if (text.length && (!folder_make(path_folder(arena, path), 0777) ||
                        !file_replace(path, text.data, text.length)))
        command_warn(chosen->invocation, "cannot write '%s': %s", path, strerror(errno));
    buffer_free(&text);
    map_free(&failed);
}

typedef struct Logs {
    const Import *chosen;
    const Value *all; /* the build's tests, chosen or not */
} Logs;

static void write_logs(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                       size_t count) {
    const Logs *logs = context;
    test_log_write(logs->chosen, logs->all, run, scenes, count);
    if (run->exit_code == EXIT_FAILED)
        failure_log_write(logs->chosen, logs->all, scenes, count);
}

static bool has_file(const Import *import, const char *name) {
    return access(path_join(&import->invocation->arena, import->build, name), F_OK) == 0;
}

static bool read_build(Import *import) {
    Invocation *invocation = import->invocation;
    const char *folder = command_value(invocation, "--test-dir");
    char build[PATH_MAX];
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

/* Scripts read these lists, so they are CTest's own. */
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
    return ctest_show(&shown, action);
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

static int test_listed(Import *import, MadeRun made) {
    if (!import->tests->length) {
        test_log_write(import, import->tests, &(RunRecord){.started_at = clock_wall()}, NULL, 0);
        return report_no_tests(import);
    }
    /* CTest's limit is 1500 seconds with include(CTest), and otherwise as good as none. */
    const char *timeout = ctest_read_timeout(import->invocation);
    if (timeout)
        import->default_timeout = timeout;
    else if (!import->default_timeout)
        import->default_timeout = has_file(import, "DartConfiguration.tcl") ? "1500" : "10000000";
    Import whole = *import;
    whole.choosing.count = 0;
    Logs logs = {import, import->choosing.count ? ctest_list_quietly(&whole) : import->tests};
    if (logs.all)
        made.listener = (Listener){.context = &logs, .run_ended = write_logs};
    else
        command_warn(import->invocation,
                     "ctest cannot list all tests, so its logs are not written");
    int status = run_tests(import, &made);
    if (status == EXIT_PASSED && !has_enabled_test(import))
        return report_no_tests(import);
    return status == EXIT_FAILED ? EXIT_CTEST_FAILED : status;
}

/* Names a property that can decide a verdict and that no scene can keep; NULL if there is none. */
static const char *find_unserved_property(Arena *arena, const Value *tests) {
    static const char *const unserved[] = {"RESOURCE_GROUPS", "GENERATED_RESOURCE_SPEC_FILE",
                                           "TIMEOUT_SIGNAL_NAME", "TIMEOUT_SIGNAL_GRACE_PERIOD"};
    for (size_t i = 0; tests && i < tests->length; i++) {
        const Value *test = tests->items[i];
        for (size_t j = 0; j < COUNT_OF(unserved); j++)
            if (ctest_property(test, unserved[j]) && !ctest_property_is_on(test, "DISABLED"))
                return arena_format(arena, "the test '%s' has the property %s",
                                    value_get_text(test, "name"), unserved[j]);
    }
    return NULL;
}

/* Returns the exit status, unless it sets `*unserved`. The pre-test commands come before the
 * listing, since they may build the tests, so a build that can have some gets a look before them.
 */
static int test_between_commands(Import *import, MadeRun made, const char **unserved) {
    Arena *arena = &import->invocation->arena;
    set_environment(import->invocation);
    if (import->listing_folder &&
        (*unserved = find_unserved_property(arena, ctest_list_quietly(import))))
        return EXIT_USAGE;
    if (!ctest_custom_run(import, CUSTOM_PRE_TEST))
        return EXIT_CTEST_FAILED;
    bool is_listed = import_list_tests(import);
    if (is_listed && (*unserved = find_unserved_property(arena, import->tests)))
        return EXIT_USAGE;
    int status = is_listed ? test_listed(import, made) : EXIT_USAGE;
    return !ctest_custom_run(import, CUSTOM_POST_TEST) && status == EXIT_PASSED ? EXIT_CTEST_FAILED
                                                                                : status;
}

static int ctest(Invocation *invocation) {
    const char *unserved = ctest_find_unserved_argument(invocation);
    if (unserved)
        return ctest_hand_over(invocation, unserved);
    Map tests_by_scene = {0};
    Import import = {
        .invocation = invocation, .runs_at_once = true, .tests_by_scene = &tests_by_scene};
    MadeRun made = {.keeps_long_output = true,
                    .write_rerun = ctest_write_rerun,
                    .rerun_options = ctest_rerun_options(invocation)};
    if (!read_build(&import) || !ctest_read_repeat(invocation, &made.repeat))
        return EXIT_USAGE;
    if (command_has(invocation, "--show-only") || command_has(invocation, "--print-labels"))
        return show_only(&import);
    bool has_tests = has_file(&import, "CTestTestfile.cmake");
    if (!has_tests && has_file(&import, "DartTestfile.txt"))
        return ctest_hand_over(invocation, "the tests are in DartTestfile.txt");
    /* Only with no argument at all does CTest take a folder that is no build for an error. */
    if (!has_tests && invocation->words.count > 2)
        return report_no_tests(&import);
    if (ctest_lacks_config(&import))
        return ctest_hand_over(invocation,
                               "the build has several configurations, and -C is missing");
    int status = EXIT_USAGE;
    if (ctest_custom_open(&import))
        status = test_between_commands(&import, made, &unserved);
    else
        unserved = "CTestCustom cannot be read";
    ctest_custom_close(&import);
    map_free(&tests_by_scene);
    return unserved ? ctest_hand_over(invocation, unserved) : status;
}

const Command ctest_command = {
    .name = "ctest",
    .operands = "",
    .summary = "Run the tests of a CMake build, with CTest's options",
    .details = "Lists the tests afresh with ctest, which must be in PATH. Patterns are in CMake's\n"
               "dialect. CTEST_PARALLEL_LEVEL stands for -j. With any other option, or a project\n"
               "that insdog cannot serve, the real ctest takes over.\n"
               "\nExit status: 0 nothing failed, 8 something failed, 2 bad usage or build folder,\n"
               "128+N stopped by signal N.\n",
    .examples = "  insdog ctest --test-dir build -j 8\n"
                "  insdog ctest -L unit -LE slow --output-junit junit.xml\n"
                "  insdog ctest --rerun-failed --repeat until-pass:3\n",
    .groups = ctest_option_groups,
    .tolerates_lost_output = true,
    .run = ctest,
};
