#include "usage/braces.h"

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

void braces_expand(const char *pattern, void (*visit)(void *context, const char *glob),
                   void *context) {
    const char *open = find_outside_braces(pattern, "{");
    const char *close = open ? find_outside_braces(open + 1, "}") : NULL;
    if (!close) {
        visit(context, pattern);
        return;
    }
    for (const char *before = open; before != close;) {
        const char *end = find_outside_braces(before + 1, ",}");
        Buffer choice = {0};
        buffer_add(&choice, pattern, (size_t)(open - pattern));
        buffer_add(&choice, before + 1, (size_t)(end - before - 1));
        buffer_add_text(&choice, close + 1);
        braces_expand(buffer_text(&choice), visit, context);
        buffer_free(&choice);
        before = end;
    }
}

static void add_matches(void *context, const char *pattern) {
    glob_t *found = context;
    glob(pattern, GLOB_NOSORT | (found->gl_pathv ? GLOB_APPEND : 0), NULL, found);
}

void braces_glob(const char *pattern, glob_t *found) {
    braces_expand(pattern, add_matches, found);
}

const char *glob_escape(Arena *arena, const char *path) {
    Buffer escaped = {0};
    for (; *path; path++) {
        if (strchr("*?[]{}\\", *path))
            buffer_add_char(&escaped, '\\');
        buffer_add_char(&escaped, *path);
    }
    return buffer_finish(&escaped, arena);
}
