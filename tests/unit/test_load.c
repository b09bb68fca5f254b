#include "base/files.h"
#include "scenario/load/load.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

static Suite suite;
static Buffer messages;
static const LoadOptions options;

static int release(void **state) {
    (void)state;
    suite_free(&suite);
    buffer_free(&messages);
    return 0;
}

/* Loads the text, or with no text the path. */
static bool load(const char *path, const char *text) {
    Diagnostics diagnostics = {0};
    release(NULL);
    bool loaded = text ? suite_load_text(&suite, path, text, strlen(text), &options, &diagnostics)
                       : suite_load(&suite, &path, 1, &options, &diagnostics);
    diagnostics_write(&diagnostics, &messages, false);
    diagnostics_free(&diagnostics);
    return loaded;
}

static void assert_said(const char *part) {
    if (!strstr(buffer_text(&messages), part))
        fail_msg("'%s' is not in: %s", part, buffer_text(&messages));
}

static void merges_and_key_styles(void **state) {
    (void)state;
    assert_true(load("t.yaml", "\xEF\xBB\xBFx-base: &base {run: 'true', depends_on: c}\r\n"
                               "scenes: {a: , b: , c: {<<: *base, DependsOn: 'a, b'}}\r\n"));
    const Scene *scene = &suite.scenarios[0].scenes[2];
    assert_int_equal(scene->step_count, 1);
    assert_int_equal(scene->depends_on.count, 2);
    assert_int_equal(scene->depends_on.items[1].scene, 1);
}

static void matrix_rows(void **state) {
    (void)state;
    assert_true(load("t.yaml", "scenes: {m: {matrix: {x: [a, b], y: [c, d]}, tags: t}, "
                               "n: {depends_on: m}, o: {depends_on: 'm[x=b,y=c]'}}"));
    const Scene *scenes = suite.scenarios[0].scenes;
    assert_string_equal(scenes[1].name, "m[x=a,y=d]");
    assert_int_equal(scenes[3].extras->tags.count, 1);
    assert_int_equal(scenes[4].depends_on.count, 4);
    assert_int_equal(scenes[5].depends_on.items[0].scene, 2);
}

static void errors_name_their_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"scenes: {a: {depends_no: b}}", "did you mean 'depends_on'?"},
        {"scenes: {login: , a: {when: logn}}", "did you mean 'login'?"},
        {"scenes: {a: , a: }", "first given at t.yaml:1:10"},
        {"scenes: {a: {closed_by: b, closedBy: b}, b: }", "duplicate key"},
        {"scenes: {a: {depends_on: b}, b: {depends_on: a}}", "a -> b -> a"},
        {"scenes: {a: {prepared_by: b}, b: {depends_on: a}}", "prepared_by cycle"},
        {"scenes: {a: , b: {when: a}, c: {depends_on: b}}", "is a 'when' scene"},
        {"scenes: {a: {fixtures_setup: 'F;G', fixtures_required: G}}", "which it sets up"},
        {"scenes: {a: {closed_by: a}}", "the scene itself"},
        {"scenes: {a: {run: x, steps: []}}", "move it into one"},
        {"scenes: {a: {run: x, ready: {port: 1}}}", "option of 'start'"},
        {"scenes: {a: {run: x, expect: {stdout: {matches: '('}}}}", "regular expression"},
        {"scenes: {a: {run: x, capture: {v: stdot}}}", "did you mean 'stdout'?"},
        {"scenes: {a: {matrix: {x: [1, 1]}}}", "duplicate matrix row"},
        {"scenes: {a: {run: !odd x}}", "unknown YAML tag"},
        {"scenes: &a {b: *a}", "inside its own anchor"},
        {"scenes: [", "invalid YAML"},
        {"depends_on: t", "t -> t"},
        {"scenes: {a: {matrix: {a: &v [0,1,2,3,4,5,6,7,8,9], b: *v, c: *v, d: *v, e: *v, f: *v, "
         "g: *v}}}",
         "1,000,000 scenes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(load("t.yaml", cases[i][0]));
        assert_said(cases[i][1]);
    }
}

static void alias_and_nesting_limits(void **state) {
    (void)state;
    Buffer text = {0};
    buffer_add_text(&text, "x-0: &n0 [1]\n");
    for (int i = 1; i < 30; i++)
        buffer_format(&text, "x-%d: &n%d [*n%d, *n%d]\n", i, i, i - 1, i - 1);
    assert_false(load("t.yaml", buffer_text(&text)));
    assert_said("10,000,000 nodes");
    buffer_set_length(&text, 0);
    for (int i = 0; i < 100000; i++)
        buffer_add_char(&text, '[');
    assert_false(load("t.yaml", buffer_text(&text)));
    assert_said("limit of 100");
    buffer_free(&text);
}

static void dependency_depth_has_no_limit(void **state) {
    (void)state;
    enum { DEPTH = 100000 };
    Buffer text = {0};
    buffer_add_text(&text, "scenes:\n");
    for (int i = 0; i < DEPTH; i++)
        buffer_format(&text, "  s%d: {depends_on: s%d}\n", i, i + 1);
    buffer_format(&text, "  s%d:\n", DEPTH);
    assert_true(load("t.yaml", buffer_text(&text)));
    assert_int_equal(suite.scenarios[0].scene_count, DEPTH + 1);
    buffer_free(&text);
}

static void folders_includes_and_other_scenarios(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"a.yaml", "include: lib.yaml\nscenes: {a: {depends_on: [shared, b/one]}}"},
        {"b.yaml", "scenes: {one: }\n---\n---\nscenes: {two: }"},
        {"compose.yml", "services: !reset {}"},
        {"lib.yaml", "include: a.yaml\nscenes: {shared: }"},
    };
    Arena arena = {0};
    char folder[] = "/tmp/insdog-load-XXXXXX";
    assert_non_null(mkdtemp(folder));
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_true(
            file_replace(path_join(&arena, folder, files[i][0]), files[i][1], strlen(files[i][1])));
    assert_true(load(folder, NULL));
    assert_said("compose.yml");
    assert_int_equal(suite.count, 3);
    assert_string_equal(suite.scenarios[2].name, "b#2");
    assert_true(load(path_join(&arena, folder, "a.yaml"), NULL));
    assert_false(suite.scenarios[1].requested);
    assert_string_equal(suite.scenarios[0].scenes[0].name, "shared");
    assert_int_equal(suite.scenarios[0].scenes[1].depends_on.items[1].scenario, 1);
    assert_true(folder_remove(folder));
    arena_free(&arena);
}

static void a_matrix_file_is_a_source_even_if_missing(void **state) {
    (void)state;
    assert_false(load("s.yaml", "scenes: {t: {matrix: absent.csv}}"));
    assert_int_equal(suite.source_count, 2);
    assert_true(strcmp(suite.sources[0]->path, "absent.csv") == 0 ||
                strcmp(suite.sources[1]->path, "absent.csv") == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(merges_and_key_styles),
        cmocka_unit_test(matrix_rows),
        cmocka_unit_test(a_matrix_file_is_a_source_even_if_missing),
        cmocka_unit_test(errors_name_their_cause),
        cmocka_unit_test(alias_and_nesting_limits),
        cmocka_unit_test(dependency_depth_has_no_limit),
        cmocka_unit_test(folders_includes_and_other_scenarios),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
