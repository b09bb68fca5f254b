#include "base/value.h"

#include "base/json.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

Value *value_scalar(Arena *arena, ValueKind kind, const char *text, size_t length) {
    Value *value = arena_alloc(arena, sizeof(Value) + length + 1);
    value->kind = (uint8_t)kind;
    value->length = (uint32_t)length;
    value->text = (char *)(value + 1);
    if (length)
        memcpy(value + 1, text, length);
    return value;
}

Value *value_collection(Arena *arena, ValueKind kind, const Value *const *items,
                        size_t item_count) {
    Value *value = ARENA_NEW(arena, Value);
    value->kind = (uint8_t)kind;
    value->length = (uint32_t)(kind == VALUE_MAP ? item_count / 2 : item_count);
    value->items = arena_copy(arena, items, item_count * sizeof(const Value *));
    return value;
}

const Value *value_text(Arena *arena, const char *text) {
    return value_bytes(arena, text, strlen(text));
}

const Value *value_bytes(Arena *arena, const char *data, size_t length) {
    return value_scalar(arena, VALUE_TEXT, data, length);
}

const Value *value_integer(Arena *arena, int64_t number) {
    char text[24];
    int length = snprintf(text, sizeof text, "%" PRId64, number);
    return value_scalar(arena, VALUE_NUMBER, text, (size_t)length);
}

const Value *value_bool(bool truth) {
    static const Value yes = {.kind = VALUE_BOOL, .length = 4, .text = "true"};
    static const Value no = {.kind = VALUE_BOOL, .length = 5, .text = "false"};
    return truth ? &yes : &no;
}

const Value *value_null(void) {
    static const Value null = {.kind = VALUE_NULL, .length = 4, .text = "null"};
    return &null;
}

void value_put(Arena *arena, ValueVec *entries, const char *key, const Value *value) {
    if (!value)
        return;
    VEC_PUSH(*entries, value_text(arena, key));
    VEC_PUSH(*entries, value);
}

const Value *value_finish(Arena *arena, ValueKind kind, ValueVec *items) {
    const Value *value = value_collection(arena, kind, items->items, items->count);
    VEC_FREE(*items);
    return value;
}

const Value *value_copy(Arena *arena, const Value *value) {
    if (!value)
        return NULL;
    Value *copy = arena_copy(arena, value, sizeof *value);
    if (value_is_scalar(value)) {
        copy->text = arena_text(arena, value->text, value->length);
        return copy;
    }
    size_t count = value_slot_count(value);
    const Value **items = ARENA_ARRAY(arena, const Value *, count);
    for (size_t i = 0; i < count; i++)
        items[i] = value_copy(arena, value->items[i]);
    copy->items = items;
    return copy;
}

static bool skip_digits(const char **at, const char *end) {
    const char *start = *at;
    while (*at < end && **at >= '0' && **at <= '9')
        ++*at;
    return *at > start;
}

static bool skip_one_of(const char **at, const char *end, char first, char second) {
    bool found = *at < end && (**at == first || **at == second);
    *at += found;
    return found;
}

static bool spells_json_number(const char *at, const char *end) {
    skip_one_of(&at, end, '-', '-');
    if (!skip_one_of(&at, end, '0', '0') && !skip_digits(&at, end))
        return false;
    if (skip_one_of(&at, end, '.', '.') && !skip_digits(&at, end))
        return false;
    if (skip_one_of(&at, end, 'e', 'E')) {
        skip_one_of(&at, end, '+', '-');
        if (!skip_digits(&at, end))
            return false;
    }
    return at == end;
}

ValueKind value_kind_of_plain(const char *text, size_t length) {
    if (length == 0 || (length == 4 && memcmp(text, "null", 4) == 0))
        return VALUE_NULL;
    if ((length == 4 && memcmp(text, "true", 4) == 0) ||
        (length == 5 && memcmp(text, "false", 5) == 0))
        return VALUE_BOOL;
    return spells_json_number(text, text + length) ? VALUE_NUMBER : VALUE_TEXT;
}

bool value_is_blank(const Value *value) {
    if (!value || value->kind == VALUE_NULL)
        return true;
    return value->kind == VALUE_TEXT &&
           (value->length == 0 || (value->style == VALUE_PLAIN && strcmp(value->text, "~") == 0));
}

bool value_to_bool(const Value *value, bool *truth) {
    static const char *const spellings[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; value && value_is_scalar(value) && i < COUNT_OF(spellings); i++) {
        if (strcasecmp(value->text, spellings[i]) == 0) {
            *truth = i % 2;
            return true;
        }
    }
    return false;
}

bool value_to_integer(const Value *value, int64_t *number) {
    if (!value || !value_is_scalar(value) || !value->length)
        return false;
    char *end = NULL;
    errno = 0;
    long long parsed = strtoll(value->text, &end, 10);
    if (errno || end != value->text + value->length)
        return false;
    *number = parsed;
    return true;
}

const char *value_describe(const Value *value) {
    static const char *const names[] = {"nothing", "a boolean", "a number",
                                        "text",    "a list",    "a mapping"};
    return names[value ? value->kind : VALUE_NULL];
}

static const Value *find(const Value *map, const char *key,
                         bool (*same)(const char *, const char *)) {
    for (size_t i = 0; map && map->kind == VALUE_MAP && i < map->length; i++)
        if (same(value_key_at(map, i)->text, key))
            return value_at(map, i);
    return NULL;
}

/* Most keys differ in their first letter, which is quicker to compare. */
static bool same_option(const char *left, const char *right) {
    bool start_with_letters = *left >= 'a' && *right >= 'a';
    return (!start_with_letters || *left == *right) && text_same_key(left, right);
}

const Value *value_get(const Value *map, const char *key) {
    return find(map, key, text_equal);
}

const Value *value_get_option(const Value *map, const char *key) {
    return find(map, key, same_option);
}

const char *value_get_text(const Value *map, const char *key) {
    const Value *value = value_get(map, key);
    return value && value_is_scalar(value) && value->kind != VALUE_NULL ? value->text : NULL;
}

int64_t value_get_integer(const Value *map, const char *key) {
    int64_t number = 0;
    return value_to_integer(value_get(map, key), &number) ? number : 0;
}

void value_write_text(Buffer *out, const Value *value) {
    if (value_is_scalar(value))
        buffer_add(out, value->text, value->length);
    else
        json_write(out, value);
}

int value_compare_keys(const void *left, const void *right) {
    return strcmp((*(const Value *const *)left)->text, (*(const Value *const *)right)->text);
}
