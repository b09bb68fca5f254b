/* The forms in which the store keeps things. */
#include "base/codec.h"
#include "base/sha256.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

static void the_encoding_is_fixed_and_exact(void **state) {
    (void)state;
    static const char bytes[] = "\x05\0\0\x01"
                                "\x13\xAC\x02\x07\x01k"
                                "\x03\0\0\x03\xFF\0z";
    Arena arena = {0};
    const Value *map = value_decode(&arena, bytes, sizeof bytes - 1);
    assert_non_null(map);
    assert_int_equal(value_key_at(map, 0)->line, 300);
    assert_int_equal(value_key_at(map, 0)->style, VALUE_PLAIN);
    assert_memory_equal(value_get(map, "k")->text, "\xFF\0z", 4);
    Buffer again = {0};
    value_encode(&again, map);
    assert_int_equal(again.length, sizeof bytes - 1);
    assert_memory_equal(again.data, bytes, again.length);
    for (size_t length = 0; length < again.length; length++)
        assert_null(value_decode(&arena, bytes, length));
    buffer_free(&again);
    arena_free(&arena);
}

static void sha256_gives_the_published_digests(void **state) {
    (void)state;
    static const char two_blocks[] = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";
    assert_string_equal(sha256_of("", 0).hex,
                        "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    assert_string_equal(sha256_of("abc", 3).hex,
                        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    assert_string_equal(sha256_of(two_blocks, strlen(two_blocks)).hex,
                        "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_encoding_is_fixed_and_exact),
        cmocka_unit_test(sha256_gives_the_published_digests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
