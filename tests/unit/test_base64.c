#include "../../plugins/shared/base64.h"
#include "json_values.h"

TEST(each_length_of_padding_is_written_and_read) {
    static const char *const cases[][2] = {
        {"", ""},        {"f", "Zg=="},        {"fo", "Zm8="},
        {"foo", "Zm9v"}, {"foob", "Zm9vYg=="}, {"\xfb\xff\xfe", "+//+"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer text = {0};
        buffer_add_base64(&text, cases[i][0], strlen(cases[i][0]));
        assert_string_equal(buffer_finish(&text, &arena), cases[i][1]);
        unsigned char bytes[8] = {0};
        assert_int_equal(base64_decode(bytes, cases[i][1]), strlen(cases[i][0]));
        assert_string_equal((char *)bytes, cases[i][0]);
    }
}

TEST(line_breaks_are_passed_over_and_nul_bytes_kept) {
    unsigned char bytes[8];
    assert_int_equal(base64_decode(bytes, "AG\r\nEA\n"), 3);
    assert_memory_equal(bytes, "\0a\0", 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_length_of_padding_is_written_and_read),
        cmocka_unit_test(line_breaks_are_passed_over_and_nul_bytes_kept),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
