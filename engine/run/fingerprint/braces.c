#include "run/fingerprint/braces.h"

#include "base/buffer.h"

#include <string.h>

/* The first of `wanted` that is neither escaped nor inside further braces, or NULL. */
static const char *find_outside_braces(const char *at, const char *wanted) {
    for (size_t depth = 0; *at; at++) {
        if (*at == '\\' && at[1])
            at++;
        else if (!depth && strchr(wanted, *at))
            return at;
        else if (*at == '{')
            depth++;
        else if (*at == '}' && depth)
            depth--;
    }
    return NULL;
}

void braces_glob(const char *pattern, glob_t *found) {
    const char *open = find_outside_braces(pattern, "{");
    const char *close = open ? find_outside_braces(open + 1, "}") : NULL;
    if (!close) {
        glob(pattern, GLOB_NOSORT | (found->gl_pathv ? GLOB_APPEND : 0), NULL, found);
        return;
    }
    for (const char *before = open; before != close;) {
        const char *end = find_outside_braces(before + 1, ",}");
        Buffer choice = {0};
        buffer_add(&choice, pattern, (size_t)(open - pattern));
        buffer_add(&choice, before + 1, (size_t)(end - before - 1));
        buffer_add_text(&choice, close + 1);
        braces_glob(buffer_text(&choice), found);
        buffer_free(&choice);
        before = end;
    }
}
