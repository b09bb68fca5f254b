#include "base/files.h"
#include "base/json.h"
#include "report/files/report_files.h"

#include <string.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static const RunRecord run = {.status = "failed", .exit_code = 1};

static const Value *parse(Arena *arena, Buffer *text) {
    Buffer error = {0};
    const Value *report = json_parse(arena, text->data, text->length, &error);
    assert_string_equal(buffer_text(&error), "");
    buffer_free(text);
    return report;
}

static void holds_every_result_whatever_its_text(void **state) {
    (void)state;
    Arena arena = {0};
    Buffer text = {0};
    const StepRecord steps[] = {{.name = "one"}, {.out = "\"a\"\n\033\xff"}};
    const SceneRecord first = {.scene = "a", .duration = 1500, .steps = steps, .step_count = 2};
    const SceneRecord second = {.scene = "b", .status = STATUS_BLOCKED, .reason = "a failed"};
    json_report(&text, &run, (const SceneRecord *const[]){&first, &second}, 2);
    const Value *report = parse(&arena, &text);
    assert_int_equal(value_get_integer(report, "format"), 1);
    assert_string_equal(value_get_text(report, "status"), "failed");
    const Value *results = value_get(report, "results");
    assert_int_equal(results->length, 2);
    assert_int_equal(value_get(results->items[0], "reason")->kind, VALUE_TEXT);
    assert_string_equal(value_get_text(results->items[0], "duration_ms"), "1.500");
    assert_string_equal(value_get_text(value_get(results->items[0], "steps")->items[1], "stdout"),
                        "\"a\"\n\033\xef\xbf\xbd");
    assert_string_equal(value_get_text(results->items[1], "status"), "blocked");
    arena_free(&arena);
}

static void bad_requests_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"json", "KIND=FILE"},
                                           {"json=", "KIND=FILE"},
                                           {"xml=a", "unknown report kind 'xml'"},
                                           {"json=.", "Is a directory"},
                                           {"json=/dev/null/a", "Not a directory"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ReportFiles reports = {0};
        Buffer error = {0};
        assert_false(report_files_add(&reports, cases[i][0], &error));
        assert_non_null(strstr(buffer_text(&error), cases[i][1]));
        buffer_free(&error);
    }
}

static void one_failed_file_does_not_cost_the_next(void **state) {
    (void)state;
    Arena arena = {0};
    Buffer text = {0};
    char root[] = "/tmp/insdog-report-XXXXXX";
    assert_non_null(mkdtemp(root));
    Terminal err = terminal_open(-1, COLOR_NEVER);
    ReportFiles reports = {.err = &err};
    assert_true(report_files_add(&reports, arena_format(&arena, "json=%s/taken", root), &text));
    assert_true(report_files_add(&reports, arena_format(&arena, "json=%s/a/b/r", root), &text));
    assert_true(folder_make(path_join(&arena, root, "taken"), 0700));
    Listener listener = report_files_listener(&reports);
    listener.run_ended(listener.context, &run, NULL, 0);
    assert_true(reports.failed);
    assert_true(file_read(path_join(&arena, root, "a/b/r"), 4096, &text));
    assert_int_equal(value_get(parse(&arena, &text), "results")->length, 0);
    assert_true(folder_remove(root));
    report_files_free(&reports);
    terminal_close(&err, false);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(holds_every_result_whatever_its_text),
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(one_failed_file_does_not_cost_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
