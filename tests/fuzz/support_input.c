#include "base/codec.h"
#include "base/json.h"
#include "fuzz.h"

#include <stdio.h>
#include <string.h>

void invariant_broken(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: broken invariant: %s\n", file, line, condition);
    abort();
}

static Input take(Input *input, size_t length) {
    Input taken = {input->data, length};
    *input = (Input){input->data + length, input->length - length};
    return taken;
}

Input input_part(Input *input) {
    const char *end = memchr(input->data, '\f', input->length);
    Input part = take(input, end ? (size_t)(end - input->data) : input->length);
    take(input, end != NULL);
    return part;
}

size_t input_choice(Input *input, size_t count) {
    return input->length && count ? (unsigned char)*take(input, 1).data % count : 0;
}

bool input_once_in(Input *input, size_t count) {
    return input_choice(input, count) == 1;
}

const Value *input_json(Input *input, Arena *arena) {
    Input part = input_part(input);
    Buffer error = {0};
    Buffer written = {0};
    const Value *value = json_parse(arena, part.data, part.length, &error);
    INVARIANT(!value == (error.length > 0));
    if (value) {
        json_write(&written, value);
        INVARIANT(values_are_same(value, json_parse(arena, written.data, written.length, &error)));
    }
    buffer_free(&error);
    buffer_free(&written);
    return value;
}

bool values_are_same(const Value *left, const Value *right) {
    if (!left || !right)
        return left == right;
    if (left->kind != right->kind || left->length != right->length)
        return false;
    if (value_is_scalar(left))
        return memcmp(left->text, right->text, left->length) == 0;
    for (size_t i = 0; i < (size_t)left->length * (left->kind == VALUE_MAP ? 2 : 1); i++)
        if (!values_are_same(left->items[i], right->items[i]))
            return false;
    return true;
}

const Value *value_after_storing(Arena *arena, const Value *value) {
    Buffer bytes = {0};
    value_encode(&bytes, value);
    const Value *decoded = value_decode(arena, bytes.data, bytes.length);
    INVARIANT(values_are_same(value, decoded));
    INVARIANT(value->style == decoded->style);
    INVARIANT(value->line == decoded->line && value->column == decoded->column);
    buffer_free(&bytes);
    return decoded;
}
