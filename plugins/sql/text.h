/* Text that grows in the host's memory, so that nothing needs freeing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Text {
    char *data; /* with a NUL after it, once anything was added */
    size_t length, room;
} Text;

void text_add(Text *text, const char *bytes, size_t length);
void text_add_all(Text *text, const char *string);
/* Between two `quote`s. Each of those in it, and each `escape`, gets an `escape` in front. */
void text_add_quoted(Text *text, const char *string, char quote, char escape);

const char *text_copy(const char *bytes, size_t length);
bool text_starts_with(const char *string, const char *prefix);
int text_count_line_breaks(const char *from, const char *to);
/* The byte that two hexadecimal digits spell, or -1. */
int text_hex_byte(const char *digits);
