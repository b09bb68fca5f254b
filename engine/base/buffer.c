#include "base/buffer.h"

#include "plugins/shared/base64.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

char *buffer_reserve(Buffer *buffer, size_t extra) {
    size_t needed = buffer->length + extra + 1;
    if (!buffer->data || needed > buffer->capacity) {
        size_t doubled = buffer->capacity ? buffer->capacity * 2 : 128;
        buffer->capacity = needed > doubled ? needed : doubled;
        buffer->data = xrealloc(buffer->data, buffer->capacity);
        buffer->data[buffer->length] = '\0';
    }
    return buffer->data + buffer->length;
}

void buffer_set_length(Buffer *buffer, size_t length) {
    buffer->length = length;
    if (buffer->data)
        buffer->data[length] = '\0';
}

void buffer_add(Buffer *buffer, const void *data, size_t length) {
    char *end = buffer_reserve(buffer, length);
    if (length)
        memcpy(end, data, length);
    buffer_set_length(buffer, buffer->length + length);
}

void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_char(Buffer *buffer, char character) {
    buffer_add(buffer, &character, 1);
}

static bool has_only_strings(const char *format) {
    while ((format = strchr(format, '%')))
        if (*++format != 's')
            return false;
    return true;
}

/* Most formats only join texts, which printf is several times slower at. */
static void join_strings(Buffer *buffer, const char *format, va_list arguments) {
    for (const char *mark = NULL; (mark = strchr(format, '%')); format = mark + 2) {
        const char *text = va_arg(arguments, const char *);
        buffer_add(buffer, format, (size_t)(mark - format));
        buffer_add_text(buffer, text ? text : "(null)");
    }
    buffer_add_text(buffer, format);
}

void buffer_vformat(Buffer *buffer, const char *format, va_list arguments) {
    if (has_only_strings(format)) {
        join_strings(buffer, format, arguments);
        return;
    }
    va_list again;
    va_copy(again, arguments);
    char *end = buffer_reserve(buffer, 100);
    size_t room = buffer->capacity - buffer->length;
    int written = vsnprintf(end, room, format, arguments);
    size_t length = written > 0 ? (size_t)written : 0;
    if (length >= room)
        (void)vsnprintf(buffer_reserve(buffer, length), length + 1, format, again);
    va_end(again);
    buffer_set_length(buffer, buffer->length + length);
}

void buffer_add_base64(Buffer *buffer, const void *data, size_t length) {
    size_t encoded = base64_encoded_length(length);
    base64_encode(buffer_reserve(buffer, encoded), data, length);
    buffer_set_length(buffer, buffer->length + encoded);
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    BUFFER_FORMAT_ARGUMENTS(buffer, format);
}

void buffer_drop_front(Buffer *buffer, size_t length) {
    if (!length)
        return;
    memmove(buffer->data, buffer->data + length, buffer->length - length);
    buffer_set_length(buffer, buffer->length - length);
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->data ? buffer->data : "";
}

char *buffer_finish(Buffer *buffer, Arena *arena) {
    char *text = arena_text(arena, buffer_text(buffer), buffer->length);
    buffer_free(buffer);
    return text;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

bool buffer_add_from_base64(Buffer *buffer, const char *text, size_t length) {
    Buffer digits = {0};
    bool is_padded = false, is_good = true;
    for (const char *at = text; at < text + length && is_good; at++) {
        is_padded |= *at == '=';
        if (*at == '=' || isspace((unsigned char)*at))
            continue;
        const char *digit = *at == '-' ? "+" : *at == '_' ? "/" : at;
        is_good = !is_padded && (isalnum((unsigned char)*digit) || *digit == '+' || *digit == '/');
        buffer_add(&digits, digit, 1);
    }
    is_good &= digits.length % 4 != 1;
    if (is_good) {
        unsigned char *room = (unsigned char *)buffer_reserve(buffer, digits.length);
        buffer_set_length(buffer, buffer->length + base64_decode(room, buffer_text(&digits)));
    }
    buffer_free(&digits);
    return is_good;
}
