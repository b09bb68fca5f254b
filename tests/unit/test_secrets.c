#include "json_values.h"
#include "step/output/secrets.h"

#define SECRET "p@ss w/rd?>>~\"x"
/* Fifty letters, the secret and a newline, as `base64` prints them. */
#define WRAPPED                                                                                    \
    "YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFwQHNzIHcv\ncmQ/Pj5+IngK\n"

static Secrets *secrets_of(const char *text) {
    Secrets *secrets = secrets_new();
    secrets_add(secrets, value_text(&arena, text));
    return secrets;
}

static void assert_masks(const char *secret, const char *text, const char *masked) {
    Secrets *secrets = secrets_of(secret);
    assert_string_equal(secrets_mask(secrets, &arena, text), masked);
    secrets_free(secrets);
}

TEST(encoded_forms_are_masked) {
    assert_masks(SECRET, "a " SECRET " b", "a *** b");
    assert_masks(SECRET, "cEBzcyB3L3JkPz4+fiJ4", "***");
    assert_masks(SECRET, "dXBAc3Mgdy9yZD8+Pn4ieA==", "d***==");
    assert_masks(SECRET, "dTpwQHNzIHcvcmQ/Pj5+Ing=", "dT***=");
    assert_masks(SECRET, "cEBzcyB3L3JkPz4-fiJ4", "***");
    assert_masks(SECRET, WRAPPED,
                 "YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYW***K\n");
    assert_masks(SECRET, "p%40ss+w%2Frd%3F%3E%3E~%22x", "***");
    assert_masks(SECRET, "p%40ss%20w%2frd%3f%3e%3e~%22x", "***");
    assert_masks(SECRET, "p@ss w/rd?>>~\\\"x", "***");
    assert_masks("clé", "cl\\u00e9", "***");
}

TEST(lines_overlaps_and_empty_values) {
    assert_masks("first\nab\nsecond\n", "second ab first", "*** ab ***");
    assert_masks("abab", "xabababx", "x***x");
    assert_masks("", "text", "text");
}

TEST(structures_are_listed_once) {
    Secrets *secrets = secrets_of("one");
    secrets_add(secrets, json("{'a':['one','two'],'on':true,'pin':1234}"));
    assert_json(secrets_list(secrets, &arena), "['one','two','1234']");
    secrets_free(secrets);
}

TEST(a_stream_is_masked_wherever_it_is_split) {
    const char *text = "a " SECRET " b\n" WRAPPED "c\n";
    Secrets *secrets = secrets_of(SECRET);
    size_t after_shared = strlen("a " SECRET " b\n") + 67;
    for (size_t split = 0; split < strlen(text); split++) {
        SecretStream stream = {0};
        Buffer out = {0};
        buffer_add(&stream.text, text, split);
        secrets_mask_stream(secrets, &stream, false, &out);
        buffer_add_text(&stream.text, text + split);
        secrets_mask_stream(secrets, &stream, false, &out);
        /* The character that the secret shares with the letters before it is not held back. */
        const char *expected = split == after_shared
                                   ? arena_format(&arena, "a *** b\n%.67s***K\nc\n", WRAPPED)
                                   : secrets_mask(secrets, &arena, text);
        assert_string_equal(buffer_finish(&out, &arena), expected);
        buffer_free(&stream.text);
    }
    secrets_free(secrets);
}

/* The secret's base64 starts at each column of a wrapped line, and arrives byte by byte. */
TEST(wrapped_base64_is_masked_in_a_trickle) {
    static const char encoded[] = "cEBzcyB3L3JkPz4+fiJ4";
    static const size_t widths[] = {60, 64, 76};
    Secrets *secrets = secrets_of(SECRET);
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        for (size_t before = 0; before <= widths[i]; before++) {
            SecretStream stream = {0};
            Buffer out = {0};
            for (size_t at = 0; at < before + strlen(encoded); at++) {
                buffer_add(&stream.text, at < before ? "A" : &encoded[at - before], 1);
                secrets_mask_stream(secrets, &stream, false, &out);
                buffer_add_text(&stream.text, at + 1 == widths[i] ? "\r\n" : "");
                secrets_mask_stream(secrets, &stream, false, &out);
            }
            const char *shown = buffer_finish(&out, &arena);
            assert_int_equal(strspn(shown, "A"), before);
            assert_int_equal(strspn(shown, "A*\r\n"), strlen(shown));
            assert_non_null(strstr(shown, "***"));
            buffer_free(&stream.text);
        }
    }
    secrets_free(secrets);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encoded_forms_are_masked),
        cmocka_unit_test(lines_overlaps_and_empty_values),
        cmocka_unit_test(structures_are_listed_once),
        cmocka_unit_test(a_stream_is_masked_wherever_it_is_split),
        cmocka_unit_test(wrapped_base64_is_masked_in_a_trickle),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
