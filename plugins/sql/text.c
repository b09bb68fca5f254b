#include "text.h"

#include <ctype.h>
#include <insdog/plugin.h>
#include <stdlib.h>
#include <string.h>

void text_add(Text *text, const char *bytes, size_t length) {
    if (!text->data || text->length + length >= text->room) {
        text->room = 2 * (text->length + length + 1);
        char *larger = insdog->allocate(text->room);
        text->data = text->data ? memcpy(larger, text->data, text->length) : larger;
    }
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_add_all(Text *text, const char *string) {
    text_add(text, string, strlen(string));
}

void text_add_quoted(Text *text, const char *string, char quote, char escape) {
    text_add(text, &quote, 1);
    for (const char *at = string; *at; at++) {
        if (*at == quote || *at == escape)
            text_add(text, &escape, 1);
        text_add(text, at, 1);
    }
    text_add(text, &quote, 1);
}

const char *text_copy(const char *bytes, size_t length) {
    return memcpy(insdog->allocate(length + 1), bytes, length);
}

bool text_starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

int text_count_line_breaks(const char *from, const char *to) {
    int count = 0;
    for (const char *at = from; at < to; at++)
        count += *at == '\n';
    return count;
}

int text_hex_byte(const char *digits) {
    if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]))
        return -1;
    return (int)strtol((char[]){digits[0], digits[1], '\0'}, NULL, 16);
}
