#include "base/regex.h"
#include "json_values.h"

/* What is found, or why nothing is. */
static const char *search(const char *pattern, const char *text) {
    Buffer error = {0};
    Regex *regex = regex_compile(pattern, true, &error);
    if (!regex)
        return buffer_finish(&error, &arena);
    Span found = {0};
    RegexOutcome outcome = regex_find(regex, text, text ? strlen(text) : 0, &found);
    regex_free(regex);
    if (outcome != REGEX_MATCH)
        return outcome == REGEX_NO_MATCH ? "no match" : "too costly";
    return arena_format(&arena, "%.*s", (int)found.length, text ? text + found.start : "");
}

TEST(groups_are_found_in_any_bytes) {
    assert_string_equal(search("^id=(\\d+)$", "\xFF\nid=42\nx"), "42");
    assert_string_equal(search("^id=(\\d+)$", "id=x"), "no match");
    assert_string_equal(search("a.*", "ab\xFFz"), "ab\xFFz");
    assert_string_equal(search("é.=([^x]{2})z", "\x80é\xE9=\xC3\xFFz"), "\xC3\xFF");
    assert_string_equal(search("(.)\\1", "\xFE\xFF"), "no match");
    assert_string_equal(search("^$", NULL), "");
}

TEST(unset_groups_and_what_precedes_a_reset_are_passed_over) {
    assert_string_equal(search("(a)|(b)", "b"), "b");
    assert_string_equal(search("(a)?bc", "bc"), "bc");
    assert_string_equal(search("id=\\K\\d+", "id=7"), "7");
}

TEST(bad_and_unsafe_patterns_are_refused) {
    assert_contains(search("(", ""), "offset");
    assert_contains(search("\xFF", ""), "UTF-8");
    assert_contains(search("\\C", "é"), "\\C");
}

static bool is_in_cut(const char *pattern, const char *text) {
    Regex *regex = regex_compile(pattern, false, &(Buffer){0});
    RegexOutcome outcome = regex_find_in_cut(regex, text, strlen(text), NULL);
    regex_free(regex);
    return outcome == REGEX_MATCH;
}

TEST(a_match_that_needs_the_cut_does_not_count) {
    assert_true(is_in_cut("ok", "ok then"));
    assert_false(is_in_cut("ok$", "ok"));
    assert_false(is_in_cut("ok$", "ok\n"));
    assert_false(is_in_cut("ok\\b", "ok"));
    assert_false(is_in_cut("ok(?! not)", "ok n"));
    assert_false(is_in_cut("ok[^é]", "ok\xC3"));
}

TEST(memory_is_bounded) {
    assert_string_equal(search("^(a|b)*$", repeated('a', 1 << 20)), "too costly");
}

/* No one position of the text comes near the match limit. */
TEST(a_pattern_too_large_for_callouts_is_bounded_too) {
    Buffer pattern = {0};
    buffer_add_text(&pattern, "(?:a|a){1,18}[bc]");
    for (int i = 0; i < 2000; i++)
        buffer_format(&pattern, "|name%04d", i);
    const char *large = buffer_finish(&pattern, &arena);
    assert_string_equal(search(large, "a name1999"), "name1999");
    assert_string_equal(search(large, repeated('a', 1 << 20)), "too costly");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_are_found_in_any_bytes),
        cmocka_unit_test(unset_groups_and_what_precedes_a_reset_are_passed_over),
        cmocka_unit_test(bad_and_unsafe_patterns_are_refused),
        cmocka_unit_test(a_match_that_needs_the_cut_does_not_count),
        cmocka_unit_test(memory_is_bounded),
        cmocka_unit_test(a_pattern_too_large_for_callouts_is_bounded_too),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
