#include "json_values.h"
#include "step/output/excerpt.h"

static Comparison compare(const Secrets *secrets, const char *relation, const char *expected,
                          const char *actual) {
    Fault fault = {.expected = value_text(&arena, expected),
                   .actual = value_text(&arena, actual),
                   .relation = relation};
    return excerpt_comparison(&arena, secrets, &fault);
}

TEST(long_output_keeps_both_ends_in_bounded_memory) {
    Output output = {.limit = OUTPUT_TAIL};
    assert_null(excerpt_output(&arena, NULL, &output, 4));
    output_add(&output, "head", 4);
    for (int i = 0; i < 1000; i++)
        output_add(&output, repeated('x', 1000), 1000);
    output_add(&output, "tail", 4);
    assert_in_range(output.tail.length, OUTPUT_TAIL, 2 * OUTPUT_TAIL);
    assert_string_equal(excerpt_output(&arena, NULL, &output, 4),
                        "head\n[... 1000000 bytes left out ...]\ntail");
    output_free(&output);
}

TEST(cuts_split_neither_characters_nor_secrets) {
    assert_string_equal(excerpt_text(&arena, NULL, "ééééé", 10, 3),
                        "é\n[... 6 bytes left out ...]\né");
    assert_string_equal(excerpt_text(&arena, NULL, "a\0b", 3, 9), "a\xEF\xBF\xBD"
                                                                  "b");
    Secrets *secrets = secrets_new();
    secrets_add(secrets, json("'hunter2'"));
    assert_string_equal(excerpt_text(&arena, secrets, "hunter2 hunter2", 15, 3),
                        "***\n[... 9 bytes left out ...]\n***");
    assert_string_equal(compare(secrets, "equals", "a\nb", "a\nhunter2").diff, " a\n-b\n+***\n");
    secrets_free(secrets);
}

TEST(single_lines_are_quoted) {
    Comparison comparison = compare(NULL, "not contains", "a", "a \n");
    assert_string_equal(comparison.expected, "not containing \"a\"");
    assert_string_equal(comparison.actual, "\"a \\n\"");
    assert_null(comparison.diff);
    assert_in_range(strlen(compare(NULL, "equals", "", repeated('x', 99999)).actual), 2000, 2200);
}

TEST(a_diff_shows_changes_in_context) {
    assert_string_equal(compare(NULL, "equals", "1\n2\n3\n4\n5\n6\n7\n8\n9\na\nb\nc\nd",
                                "1\n2\n3\n4\n6\n7\n8\n9\na\nb\nc\nd\ne\n")
                            .diff,
                        " 2\n 3\n 4\n-5\n 6\n 7\n 8\n ...\n b\n c\n d\n+e\n");
    const char *many = arena_format(&arena, "%sx", repeated('\n', 100000));
    assert_contains(compare(NULL, "equals", "a\nb", many).diff, "more lines follow");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_output_keeps_both_ends_in_bounded_memory),
        cmocka_unit_test(cuts_split_neither_characters_nor_secrets),
        cmocka_unit_test(single_lines_are_quoted),
        cmocka_unit_test(a_diff_shows_changes_in_context),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
