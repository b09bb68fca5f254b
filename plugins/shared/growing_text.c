#include "growing_text.h"

#include <insdog/plugin.h>
#include <string.h>

enum { FIRST_BYTES = 128 };

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    if (!text->data || text->length + length >= text->capacity) {
        text->capacity = 2 * text->length + length + FIRST_BYTES;
        char *larger = insdog->allocate(text->capacity);
        text->data = text->data ? memcpy(larger, text->data, text->length) : larger;
    }
    if (length)
        memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_add_all(Text *text, const char *const *strings) {
    for (; *strings; strings++)
        text_add_bytes(text, *strings, strlen(*strings));
}

char *text_copy(const char *bytes, size_t length) {
    return memcpy(insdog->allocate(length + 1), bytes, length);
}

bool text_starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}
