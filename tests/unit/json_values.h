/* cmocka, and values written as JSON with ' for ", in an arena that lasts for the whole group. */
#pragma once

#include "base/json.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

static Arena arena;

static inline int free_arena(void **state) {
    (void)state;
    arena_free(&arena);
    return 0;
}

static inline char *requote(const char *text) {
    char *copy = arena_strdup(&arena, text);
    for (char *at = copy; (at = strchr(at, '\''));)
        *at = '"';
    return copy;
}

static inline const Value *json(const char *text) {
    Buffer error = {0};
    const Value *value = json_parse(&arena, requote(text), strlen(text), &error);
    assert_string_equal(buffer_text(&error), "");
    return value;
}

static inline void assert_json(const Value *value, const char *expected) {
    assert_non_null(value);
    Buffer text = {0};
    json_write(&text, value);
    assert_string_equal(buffer_finish(&text, &arena), requote(expected));
}

static inline void assert_contains(const char *text, const char *part) {
    if (!text || !strstr(text, part))
        fail_msg("<%s> lacks <%s>", text ? text : "NULL", part);
}

static inline char *repeated(char character, size_t count) {
    return memset(arena_alloc(&arena, count + 1), character, count);
}
