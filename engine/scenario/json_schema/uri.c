#include "scenario/json_schema/uri.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

/* With its colon; 0 if there is none. */
static size_t scheme_length(const char *uri) {
    size_t length = strcspn(uri, ":/?#");
    return length && uri[length] == ':' ? length + 1 : 0;
}

static size_t path_start(const char *uri) {
    size_t at = scheme_length(uri);
    return text_starts_with(uri + at, "//") ? at + 2 + strcspn(uri + at + 2, "/?#") : at;
}

bool uri_is_path(const char *reference) {
    return path_start(reference) == 0;
}

static const char *remove_dot_segments(Arena *arena, const char *uri) {
    Buffer out = {0};
    size_t start = path_start(uri);
    buffer_add(&out, uri, start);
    const char *at = uri + start;
    while (*at == '/') {
        size_t length = 1 + strcspn(at + 1, "/?");
        bool is_dots = length > 1 && length <= 3 && strspn(at + 1, ".") == length - 1;
        if (is_dots && length == 3) {
            const char *slash = memrchr(buffer_text(&out) + start, '/', out.length - start);
            if (slash)
                buffer_set_length(&out, (size_t)(slash - out.data));
        }
        if (!is_dots || at[length] != '/')
            buffer_add(&out, at, is_dots ? 1 : length);
        at += length;
    }
    buffer_add_text(&out, at);
    return buffer_finish(&out, arena);
}

/* How much of the base stands before the reference. */
static size_t kept_of(const char *base, const char *reference) {
    if (scheme_length(reference))
        return 0;
    if (*reference == '/')
        return reference[1] == '/' ? scheme_length(base) : path_start(base);
    size_t start = path_start(base);
    size_t end = strcspn(base, "?");
    while (*reference != '?' && end > start && base[end - 1] != '/')
        end--;
    return end;
}

const char *uri_resolve(Arena *arena, const char *base, const char *reference) {
    int length = (int)strcspn(reference, "#");
    if (!length)
        return base;
    size_t kept = kept_of(base, reference);
    bool lacks_slash = kept > scheme_length(base) && kept == path_start(base) && *reference != '/';
    return remove_dot_segments(arena, arena_format(arena, "%.*s%s%.*s", (int)kept, base,
                                                   lacks_slash ? "/" : "", length, reference));
}

char *uri_decode(Arena *arena, const char *text, size_t length) {
    char *decoded = arena_alloc(arena, length + 1);
    for (size_t at = 0, kept = 0; at < length; at++, kept++) {
        long byte = 0;
        if (text[at] == '%' && at + 2 < length && isxdigit((unsigned char)text[at + 1]) &&
            isxdigit((unsigned char)text[at + 2]))
            byte = strtol((char[]){text[at + 1], text[at + 2], '\0'}, NULL, 16);
        decoded[kept] = (char)(byte ? byte : text[at]);
        at += byte ? 2 : 0;
    }
    return decoded;
}
