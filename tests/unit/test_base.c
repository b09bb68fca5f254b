#include "base/clock.h"
#include "base/diagnostic.h"
#include "base/files.h"
#include "json_values.h"

#include <errno.h>
#include <unistd.h>

TEST(json_numbers_keep_their_spelling) {
    const char *text = "{'id':123456789012345678901234,'a':[1.10,-0,1e999,'5\\n',null,true]}";
    assert_json(json(text), text);
}

TEST(bad_json_is_refused_with_a_cause) {
    const char *deep = arena_format(&arena, "%s%s", repeated('[', 101), repeated(']', 101));
    const char *texts[] = {"", "007", "[1,]", "1 2", "{\"a\"", "-", deep};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Buffer error = {0};
        assert_null(json_parse(&arena, texts[i], strlen(texts[i]), &error));
        assert_string_not_equal(buffer_finish(&error, &arena), "");
    }
}

TEST(durations_are_read_and_written) {
    Micros duration = 0;
    assert_true(duration_parse("1h30m", &duration));
    assert_int_equal(duration, 90 * MINUTE);
    assert_true(duration_parse("1.5", &duration));
    assert_int_equal(duration, 1500 * MILLISECOND);
    const char *bad[] = {"", "-1s", "5x", "1h30", "inf", "99999999999d"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(duration_parse(bad[i], &duration));
    DurationText written = duration_text(125 * SECOND);
    assert_string_equal(written.text, "2m05s");
}

TEST(diagnostics_are_sorted_and_not_repeated) {
    Source source = {.path = "a.yaml", .text = "one\ntwo\n", .length = 8};
    Diagnostics diagnostics = {0};
    diagnose(&diagnostics, SEVERITY_ERROR, (Place){&source, 2, 2}, "bad");
    diagnose(&diagnostics, SEVERITY_ERROR, (Place){&source, 2, 2}, "bad");
    diagnose(&diagnostics, SEVERITY_WARNING, (Place){&source, 1, 1}, "odd");
    assert_int_equal(diagnostics.error_count, 1);
    Buffer out = {0};
    diagnostics_write(&diagnostics, &out, false);
    assert_string_equal(buffer_finish(&out, &arena),
                        "a.yaml:1:1: warning: odd\n    1 | one\n      | ^\n"
                        "a.yaml:2:2: error: bad\n    2 | two\n      |  ^\n");
    diagnostics_free(&diagnostics);
}

TEST(a_map_keeps_its_keys_as_it_grows) {
    Map map = {0};
    assert_null(map_get(&map, "absent"));
    for (int i = 0; i < 5000; i++) {
        char *key = arena_format(&arena, "%d", i % 2500);
        *map_slot(&map, key) = key;
    }
    assert_int_equal(map.count, 2500);
    assert_string_equal(map_get(&map, "1234"), "1234");
    map_free(&map);
}

TEST(files_are_replaced_read_and_removed) {
    char root[] = "/tmp/insdog-test-XXXXXX";
    assert_non_null(mkdtemp(root));
    const char *path = path_join(&arena, root, "a/b/file");
    assert_true(folder_make(path_folder(&arena, path), 0700));
    assert_true(file_replace(path, "older", 5));
    assert_true(file_replace(path, "new", 3));
    Buffer content = {0};
    assert_true(file_read(path, 3, &content));
    assert_string_equal(buffer_finish(&content, &arena), "new");
    assert_false(file_read(path, 2, &content));
    assert_int_equal(errno, EFBIG);
    buffer_free(&content);
    assert_true(folder_remove(root));
    assert_int_equal(access(root, F_OK), -1);
}

static void large_arena_blocks_are_zeroed_and_apart(void **state) {
    (void)state;
    static const size_t sizes[] = {8, 2 << 20, 8, (4 << 20) - 24, 8, 17 << 20, 1 << 20, 3 << 20};
    Arena large = {0};
    char *parts[COUNT_OF(sizes)];
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        parts[i] = arena_alloc(&large, sizes[i]);
        assert_int_equal(parts[i][0], 0);
        assert_int_equal(memcmp(parts[i], parts[i] + 1, sizes[i] - 1), 0);
        memset(parts[i], (int)i + 1, sizes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        assert_int_equal(parts[i][sizes[i] - 1], i + 1);
    arena_free(&large);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_numbers_keep_their_spelling),
        cmocka_unit_test(bad_json_is_refused_with_a_cause),
        cmocka_unit_test(durations_are_read_and_written),
        cmocka_unit_test(diagnostics_are_sorted_and_not_repeated),
        cmocka_unit_test(a_map_keeps_its_keys_as_it_grows),
        cmocka_unit_test(large_arena_blocks_are_zeroed_and_apart),
        cmocka_unit_test(files_are_replaced_read_and_removed),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
