/* Text that grows in the host's memory, which lasts until the step ends and needs no freeing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Any bytes; all zeroes is empty. Once something was added, even nothing, `data` is set and has a
 * NUL after them. */
typedef struct Text {
    char *data;
    size_t length;
    size_t capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t length);
/* Adds each of the strings, up to the first NULL. */
#define TEXT_ADD(text, ...) text_add_all(text, (const char *const[]){__VA_ARGS__, NULL})
void text_add_all(Text *text, const char *const *strings);

/* With a NUL after it. */
char *text_copy(const char *bytes, size_t length);
bool text_starts_with(const char *string, const char *prefix);
