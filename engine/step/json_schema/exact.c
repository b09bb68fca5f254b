#include "step/json_schema/exact.h"

#include <inttypes.h>
#include <string.h>

/* The digits without the point and the final zeroes. */
static Buffer digits_of(Number number) {
    Buffer digits = {0};
    const char *end = number.end;
    while (end > number.digits && (end[-1] == '0' || end[-1] == '.'))
        end--;
    for (const char *at = number.digits; at < end; at++)
        if (*at != '.')
            buffer_add_char(&digits, *at);
    return digits;
}

bool exact_is_integer(Number number) {
    Buffer digits = digits_of(number);
    bool is_integer = !number.sign || number.exponent >= (int64_t)digits.length;
    buffer_free(&digits);
    return is_integer;
}

/* A divisor has fewer than four factors of 2 or 5 for each of its digits, so more zeroes than that
 * after a number change nothing. */
enum { ZEROES_PER_DIGIT = 4 };

size_t exact_division_cost(Number number, Number divisor) {
    size_t width = (size_t)(divisor.end - divisor.digits);
    return ((size_t)(number.end - number.digits) + ZEROES_PER_DIGIT * width) * width;
}

/* `rest` has one digit more than the divisor. */
static void reduce(char *rest, const Buffer *divisor) {
    while (rest[0] != '0' || memcmp(rest + 1, divisor->data, divisor->length) >= 0) {
        int borrow = 0;
        for (size_t i = divisor->length; i > 0; i--) {
            int digit = rest[i] - divisor->data[i - 1] - borrow;
            borrow = digit < 0;
            rest[i] = (char)('0' + digit + 10 * borrow);
        }
        rest[0] = (char)(rest[0] - borrow);
    }
}

bool exact_is_multiple(Number number, Number divisor) {
    if (!number.sign)
        return true;
    Buffer top = digits_of(number);
    Buffer bottom = digits_of(divisor);
    int64_t zeroes =
        (number.exponent - (int64_t)top.length) - (divisor.exponent - (int64_t)bottom.length);
    bool is_multiple = false;
    if (zeroes >= 0 && bottom.length) {
        size_t most = ZEROES_PER_DIGIT * bottom.length;
        size_t count = top.length + ((uint64_t)zeroes < most ? (size_t)zeroes : most);
        char *rest = xcalloc(bottom.length + 2, 1);
        memset(rest, '0', bottom.length + 1);
        for (size_t i = 0; i < count; i++) {
            memmove(rest, rest + 1, bottom.length);
            rest[bottom.length] = (char)(i < top.length ? top.data[i] : '0');
            reduce(rest, &bottom);
        }
        is_multiple = !rest[strspn(rest, "0")];
        free(rest);
    }
    buffer_free(&top);
    buffer_free(&bottom);
    return is_multiple;
}

static void write_text(Buffer *out, const Value *text) {
    buffer_add_char(out, '"');
    for (size_t i = 0; i < text->length; i++) {
        char byte = text->text[i];
        if (!byte || byte == '"' || byte == '\\')
            buffer_add_char(out, '\\');
        buffer_add_char(out, (char)(byte ? byte : '0'));
    }
    buffer_add_char(out, '"');
}

static int compare_entries(const void *left, const void *right) {
    return strcmp((*(const Value *const *)left)->text, (*(const Value *const *)right)->text);
}

static void write_mapping(Buffer *out, const Value *map) {
    size_t entry_size = 2 * sizeof(const Value *);
    const Value **entries = (const Value **)xcalloc(map->length + 1, entry_size);
    for (size_t i = 0; i < 2 * (size_t)map->length; i++)
        entries[i] = map->items[i];
    qsort((void *)entries, map->length, entry_size, compare_entries);
    buffer_add_char(out, '{');
    for (size_t i = 0; i < map->length; i++) {
        write_text(out, entries[2 * i]);
        exact_write_identity(out, entries[2 * i + 1]);
    }
    buffer_add_char(out, '}');
    free((void *)entries);
}

void exact_write_identity(Buffer *out, const Value *value) {
    Number number;
    if (value->kind == VALUE_MAP) {
        write_mapping(out, value);
    } else if (value->kind == VALUE_LIST) {
        buffer_add_char(out, '[');
        for (size_t i = 0; i < value->length; i++)
            exact_write_identity(out, value->items[i]);
        buffer_add_char(out, ']');
    } else if (value->kind == VALUE_NUMBER && number_read(value, &number)) {
        Buffer digits = digits_of(number);
        buffer_format(out, "(%d %s %" PRId64 ")", number.sign, buffer_text(&digits),
                      number.sign ? number.exponent : 0);
        buffer_free(&digits);
    } else if (value->kind == VALUE_BOOL) {
        buffer_add_char(out, value->text[0]);
    } else if (value->kind == VALUE_NULL ||
               (value->style == VALUE_PLAIN && value_is_blank(value))) {
        buffer_add_char(out, 'n');
    } else {
        write_text(out, value);
    }
}
