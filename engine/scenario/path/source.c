#include "scenario/path/source.h"

#include "scenario/text/reference.h"

#include <ctype.h>

/* The text so far, and what is open at its end. */
typedef struct Progress {
    Buffer text;
    size_t followed;
    size_t brackets;
    bool is_in_filter, is_escaped;
    char quote, previous;
} Progress;

static void follow_character(Progress *progress, char character) {
    bool starts_selector =
        progress->brackets && (progress->previous == '[' || progress->previous == ',');
    if (progress->quote) {
        if (character == progress->quote && !progress->is_escaped)
            progress->quote = 0;
        progress->is_escaped = character == '\\' && !progress->is_escaped;
    } else if (character == '"' || character == '\'') {
        if (starts_selector || progress->is_in_filter)
            progress->quote = character;
    } else if (character == '[') {
        progress->brackets = progress->is_in_filter ? progress->brackets + 1 : 1;
    } else if (character == ']' && progress->brackets) {
        progress->is_in_filter &= --progress->brackets > 0;
    } else if (character == '?') {
        progress->is_in_filter |= starts_selector;
    }
    if (!isspace((unsigned char)character))
        progress->previous = character;
}

static bool ends_in_filter(Progress *progress) {
    while (progress->followed < progress->text.length)
        follow_character(progress, progress->text.data[progress->followed++]);
    return progress->is_in_filter;
}

bool path_source_read(Arena *arena, const Value *written, PathResolver *resolve, void *context,
                      PathSource *source) {
    Progress progress = {0};
    Buffer *text = &progress.text;
    VEC(PathVariable) variables = {0};
    const char *at = written->text;
    const char *end = at + written->length;
    const Value *value = written;
    bool is_escaped = false;
    for (const char *open; value && (open = reference_find(at, end, &is_escaped));) {
        buffer_add(text, at, (size_t)(open - at));
        at = open + 1;
        if (is_escaped)
            continue;
        Reference reference;
        at = reference_parse(arena, open, end, &reference) ? reference.close + 1 : end;
        Value *spelling = value_scalar(arena, VALUE_TEXT, open, (size_t)(at - open));
        spelling->line = written->line;
        spelling->column = written->column;
        bool is_in_filter = ends_in_filter(&progress);
        value = resolve(context, spelling, is_in_filter);
        if (value && is_in_filter) {
            buffer_add(text, open, spelling->length);
            VEC_PUSH(variables, (PathVariable){progress.followed, text->length, value});
            progress.followed = text->length;
        } else if (value) {
            value_write_text(text, value);
        }
    }
    buffer_add(text, at, (size_t)(end - at));
    *source = (PathSource){NULL, text->length, ARENA_KEEP(arena, variables), variables.count};
    source->text = buffer_finish(text, arena);
    VEC_FREE(variables);
    return value != NULL;
}
