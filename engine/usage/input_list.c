#include "usage/input_list.h"

#include <string.h>

/* A line is a name, a tab, a hash and a NUL. A name may hold tabs and line breaks, but no NUL. */
void input_list_add(InputList *list, const char *name, const char *hash) {
    size_t name_length = strlen(name);
    size_t hash_length = strnlen(hash, INPUT_HASH_LENGTH);
    char *line = arena_alloc(&list->arena, name_length + hash_length + 2);
    char *end = mempcpy(line, name, name_length);
    *end = '\t';
    memcpy(end + 1, hash, hash_length);
    VEC_PUSH(list->lines, line);
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

const Value *input_list_finish(InputList *list, Arena *arena) {
    if (!list->lines.count)
        return NULL;
    const char **lines = list->lines.items;
    qsort((void *)lines, list->lines.count, sizeof *lines, by_text);
    Buffer text = {0};
    for (size_t i = 0; i < list->lines.count; i++)
        if (i == 0 || strcmp(lines[i - 1], lines[i]) != 0)
            buffer_add(&text, lines[i], strlen(lines[i]) + 1);
    const Value *value = value_bytes(arena, text.data, text.length);
    buffer_free(&text);
    VEC_FREE(list->lines);
    arena_free(&list->arena);
    return value;
}

void input_list_visit(Arena *arena, const Value *text, InputListVisitor *visit, void *context) {
    if (!text || !value_is_scalar(text))
        return;
    for (const char *line = text->text; line < text->text + text->length;
         line += strlen(line) + 1) {
        const char *tab = strrchr(line, '\t');
        if (tab)
            visit(context, arena_format(arena, INPUT_ENTRY "%.*s'", (int)(tab - line), line),
                  value_text(arena, tab + 1));
    }
}
