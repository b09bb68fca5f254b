#include "text.h"

#include "../shared/base64.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { FIRST_ITEMS = 8, DELETE = 0x7F };

static bool is_alphanumeric_or(char character, const char *others) {
    return isalnum((unsigned char)character) || (character && strchr(others, character));
}

void text_add_escaped(Text *text, const char *bytes, size_t length, const char *kept) {
    static const char digits[] = "0123456789ABCDEF";
    size_t copied = 0;
    for (size_t at = 0; at < length; at++) {
        if (is_alphanumeric_or(bytes[at], kept))
            continue;
        unsigned char byte = (unsigned char)bytes[at];
        text_add_bytes(text, bytes + copied, at - copied);
        text_add_bytes(text, (char[]){'%', digits[byte >> 4], digits[byte & 15]}, 3);
        copied = at + 1;
    }
    text_add_bytes(text, bytes + copied, length - copied);
}

void text_add_base64(Text *text, const char *bytes, size_t length) {
    size_t encoded = base64_encoded_length(length);
    char *digits = insdog->allocate(encoded + 1);
    base64_encode(digits, bytes, length);
    text_add_bytes(text, digits, encoded);
}

char *text_trimmed(const char *bytes, size_t length) {
    for (; length && isspace((unsigned char)*bytes); length--)
        bytes++;
    while (length && isspace((unsigned char)bytes[length - 1]))
        length--;
    return text_copy(bytes, length);
}

char *text_lowered(const char *string) {
    char *copy = text_copy(string, strlen(string));
    for (char *at = copy; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return copy;
}

bool text_is_one_line(const char *bytes, size_t length) {
    for (size_t at = 0; at < length; at++)
        if (((unsigned char)bytes[at] < ' ' && bytes[at] != '\t') || bytes[at] == DELETE)
            return false;
    return true;
}

bool text_is_among(const char *string, const char *const *list) {
    while (*list && strcasecmp(*list, string) != 0)
        list++;
    return *list != NULL;
}

void *array_with_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    *capacity = 2 * count + FIRST_ITEMS;
    void *larger = insdog->allocate(*capacity * item_size);
    return count ? memcpy(larger, items, count * item_size) : larger;
}

void fields_add(Fields *fields, const char *name, const char *value) {
    fields->items = array_with_room(fields->items, fields->count, &fields->capacity, sizeof(Field));
    fields->items[fields->count++] = (Field){name, value, value ? strlen(value) : 0};
}

Field *fields_find(const Fields *fields, const char *name) {
    for (size_t i = 0; i < fields->count; i++)
        if (strcasecmp(fields->items[i].name, name) == 0)
            return &fields->items[i];
    return NULL;
}
