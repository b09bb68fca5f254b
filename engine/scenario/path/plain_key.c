#include "scenario/path/plain_key.h"

#include <string.h>

/* Each reader adds the key to `key` and returns the end of the segment, or NULL if it is bad. */
static const char *read_bare(const char *at, const char *stops, Buffer *key) {
    size_t length = strcspn(at, stops);
    buffer_add(key, at, length);
    return length ? at + length : NULL;
}

static const char *read_quoted(const char *at, Buffer *key) {
    char quote = *at++;
    for (; *at && *at != quote; at++) {
        at += *at == '\\' && (at[1] == quote || at[1] == '\\');
        buffer_add_char(key, *at);
    }
    return *at ? at + 1 : NULL;
}

const char *plain_key_read(const char *at, bool is_first, Buffer *key) {
    if (*at == '[') {
        at = at[1] == '"' || at[1] == '\'' ? read_quoted(at + 1, key) : read_bare(at + 1, "]", key);
        return at && *at == ']' ? at + 1 : NULL;
    }
    if (!is_first && *at++ != '.')
        return NULL;
    return read_bare(at, ".[]", key);
}
