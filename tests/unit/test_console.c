#include "report/console/console.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define ASSERT_HAS(text, part) assert_non_null(strstr(text, part))
#define ASSERT_LACKS(text, part) assert_null(strstr(text, part))

static SceneRecord scene_of(const char *name, Role role, Status status) {
    return (SceneRecord){.scenario = "shop",
                         .scenario_file = "my shop.yaml",
                         .scene = name,
                         .stage = role_is_test(role) ? "main" : "before_all",
                         .role = role,
                         .status = status};
}

/* What the console shows of a failed run; valid until the next call. */
static const char *show(Console console, const SceneRecord *scenes, size_t count) {
    static char shown[8192];
    const SceneRecord *pointers[8];
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    Terminal terminal = terminal_open(ends[1], COLOR_AUTO);
    console.out = console.err = &terminal;
    Listener listener = console_listener(&console);
    for (size_t i = 0; i < count; i++) {
        pointers[i] = &scenes[i];
        listener.scene_ended(listener.context, &scenes[i]);
    }
    listener.run_ended(listener.context, &(RunRecord){.status = "failed", .exit_code = 1}, pointers,
                       count);
    close(ends[1]);
    ssize_t length = read(ends[0], shown, sizeof shown - 1);
    shown[length > 0 ? length : 0] = '\0';
    close(ends[0]);
    terminal_close(&terminal, false);
    return shown;
}

static void a_failure_shows_its_step_and_how_to_rerun_it(void **state) {
    (void)state;
    Buffer output = {0};
    for (int line = 1; line <= 30; line++)
        buffer_format(&output, "line %d\n", line);
    StepRecord step = {.name = "brew",
                       .status = STATUS_FAILED,
                       .message = "stdout differs",
                       .file = "s.yaml",
                       .line = 4,
                       .expected = "tea",
                       .actual = "coffee",
                       .out = output.data,
                       .err = "\033[2Jé\xff\n"};
    SceneRecord scene = scene_of("it's hot", ROLE_TEST, STATUS_FAILED);
    scene.steps = &step;
    scene.step_count = 1;
    const char *text = show((Console){.rerun_options = " --var a=1"}, &scene, 1);
    ASSERT_HAS(text, "s.yaml:4: stdout differs\n    expected: tea\n    actual:   coffee\n");
    ASSERT_HAS(text, "end of stdout:\n      | line 11\n");
    ASSERT_HAS(text, "| \\x1b[2Jé\\xff\n");
    ASSERT_LACKS(text, "\033");
    ASSERT_HAS(text, "insdog run 'my shop.yaml' --scene 'it'\\''s hot' --var a=1\n");
    ASSERT_HAS(show((Console){.verbosity = VERBOSITY_VERBOSE}, &scene, 1), "| line 1\n");
    buffer_free(&output);
}

static void failed_setup_is_rerun_through_the_tests_that_it_blocked(void **state) {
    (void)state;
    SceneRecord scenes[] = {scene_of("db", ROLE_SETUP, STATUS_FAILED),
                            scene_of("other", ROLE_TEST, STATUS_BLOCKED),
                            scene_of("order", ROLE_TEST, STATUS_BLOCKED)};
    scenes[0].reason = "full";
    scenes[1].reason = scenes[2].reason = "needs 'db', which failed: full";
    const char *text = show((Console){.rerun_names_scenario = true}, scenes, COUNT_OF(scenes));
    ASSERT_HAS(text, "order  - needs 'db', which failed: full\n");
    ASSERT_HAS(text, " --scene shop/other --scene shop/order\n");
    ASSERT_HAS(text, "Tests:    2 blocked\nSet-up:   1 failed\n");
    ASSERT_HAS(show((Console){0}, scenes, 1), "insdog run 'my shop.yaml'\n");
}

static void verbosity_decides_what_is_shown(void **state) {
    (void)state;
    SceneRecord scenes[] = {scene_of("load", ROLE_MEMBER, STATUS_FAILED),
                            scene_of("order", ROLE_TEST, STATUS_PASSED),
                            scene_of("drop", ROLE_CLOSER, STATUS_SKIPPED)};
    scenes[0].tolerated = scenes[1].flaky = true;
    const char *text = show((Console){.names_scenarios = true}, scenes, COUNT_OF(scenes));
    ASSERT_HAS(text, "tried   before_all    shop/load\n");
    ASSERT_HAS(text, "1 passed (1 flaky)");
    ASSERT_LACKS(text, "drop");
    ASSERT_LACKS(text, "rerun");
    ASSERT_HAS(show((Console){.verbosity = VERBOSITY_VERBOSE}, scenes, COUNT_OF(scenes)), "drop");
    text = show((Console){.verbosity = VERBOSITY_QUIET}, scenes, COUNT_OF(scenes));
    ASSERT_LACKS(text, "load");
    ASSERT_LACKS(text, "order");
}

static void text_for_a_closed_pipe_is_dropped(void **state) {
    (void)state;
    int ends[2];
    assert_true(signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    assert_int_equal(pipe(ends), 0);
    close(ends[0]);
    Terminal terminal = terminal_open(ends[1], COLOR_ALWAYS);
    terminal_print(&terminal, STYLE_RED, "no");
    assert_string_equal(terminal.pending.data, "\033[31mno\033[0m");
    terminal_flush(&terminal);
    assert_int_equal(terminal.error, EPIPE);
    assert_int_equal(terminal.pending.length, 0);
    terminal_close(&terminal, false);
    close(ends[1]);
}

static void reuse_artifacts_and_owed_closers_are_shown(void **state) {
    (void)state;
    SceneRecord scenes[] = {scene_of("db", ROLE_SETUP, STATUS_REUSED),
                            scene_of("seed", ROLE_SETUP, STATUS_REUSED),
                            scene_of("drop", ROLE_CLOSER, STATUS_FAILED)};
    scenes[0].saved = MINUTE;
    scenes[1].saved = MINUTE + 5 * SECOND;
    scenes[2].artifacts = "runs/1/drop";
    const char *shown = show((Console){.cleanup_options = " --state-dir s"}, scenes, 3);
    ASSERT_HAS(shown, "seed  saved 1m05s");
    ASSERT_HAS(shown, "Reuse:    saved 2m05s");
    ASSERT_HAS(shown, "artifacts: runs/1/drop");
    ASSERT_HAS(shown, "insdog cleanup --forget --state-dir s");
    ASSERT_LACKS(show((Console){.is_cleanup = true}, scenes, 3), "insdog run");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_shows_its_step_and_how_to_rerun_it),
        cmocka_unit_test(failed_setup_is_rerun_through_the_tests_that_it_blocked),
        cmocka_unit_test(reuse_artifacts_and_owed_closers_are_shown),
        cmocka_unit_test(verbosity_decides_what_is_shown),
        cmocka_unit_test(text_for_a_closed_pipe_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
