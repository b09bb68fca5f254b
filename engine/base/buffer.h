/* Growable bytes on the heap. All zeroes is empty; once written, a NUL follows the content. */
#pragma once

#include "base/arena.h"

#include <stdarg.h>
#include <stdbool.h>

typedef struct Buffer {
    char *data;
    size_t length;
    size_t capacity;
} Buffer;

void buffer_add(Buffer *buffer, const void *data, size_t length);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_char(Buffer *buffer, char character);
void buffer_add_base64(Buffer *buffer, const void *data, size_t length);
/* Decodes either alphabet, with or without padding and line breaks. False if it is not base64. */
bool buffer_add_from_base64(Buffer *buffer, const char *text, size_t length);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vformat(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* In a function that takes `format, ...`, adds what they spell. */
#define BUFFER_FORMAT_ARGUMENTS(buffer, format)                                                    \
    do {                                                                                           \
        va_list arguments_;                                                                        \
        va_start(arguments_, format);                                                              \
        buffer_vformat(buffer, format, arguments_);                                                \
        va_end(arguments_);                                                                        \
    } while (0)
/* Room for `extra` bytes after the content; follow a write there with buffer_set_length. */
char *buffer_reserve(Buffer *buffer, size_t extra);
void buffer_set_length(Buffer *buffer, size_t length);
void buffer_drop_front(Buffer *buffer, size_t length);
/* The content; never NULL. */
const char *buffer_text(const Buffer *buffer);
/* Moves the content to the arena and frees the buffer. */
char *buffer_finish(Buffer *buffer, Arena *arena);
void buffer_free(Buffer *buffer);
