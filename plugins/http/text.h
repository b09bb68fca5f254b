/* HTTP's encodings, and growing lists, whose memory lasts until the step ends. */
#pragma once

#include "../shared/growing_text.h"
#include "../shared/http_token.h"

#include <insdog/plugin.h>

#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Fails the step for a request that cannot be sent, which `expect_failure` does not cover. It is
 * false. */
#define REFUSE(...) (insdog->error(__VA_ARGS__), false)

/* Percent-encodes all but letters, digits and the characters in `kept`. */
void text_add_escaped(Text *text, const char *bytes, size_t length, const char *kept);
void text_add_base64(Text *text, const char *bytes, size_t length);

/* A copy without the white space at its ends. */
char *text_trimmed(const char *bytes, size_t length);
char *text_lowered(const char *string);
/* Whether it is free of line breaks, NULs and other control characters but the tab. */
bool text_is_one_line(const char *bytes, size_t length);
/* Ignores letter case. The list ends with NULL. */
bool text_is_among(const char *string, const char *const *list);

typedef struct Field {
    const char *name;
    const char *value; /* NULL for a null */
    size_t length;     /* of the value */
} Field;

/* Headers, or the fields of a form: in order, and a name may repeat. */
typedef struct Fields {
    Field *items;
    size_t count;
    size_t capacity;
} Fields;

void fields_add(Fields *fields, const char *name, const char *value);
/* The first of that name in any letter case, or NULL. */
Field *fields_find(const Fields *fields, const char *name);

/* Gives the array, or a larger copy of it if it has no room for one more item. */
void *array_with_room(void *items, size_t count, size_t *capacity, size_t item_size);
