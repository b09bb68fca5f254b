#include "step/check/path.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { KEYS_LISTED = 12, LONGEST_KEY_LISTED = 80 };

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

static const char *read_segment(const char *at, bool is_first, Buffer *key) {
    if (*at == '[') {
        at = at[1] == '"' || at[1] == '\'' ? read_quoted(at + 1, key) : read_bare(at + 1, "]", key);
        return at && *at == ']' ? at + 1 : NULL;
    }
    if (!is_first && *at++ != '.')
        return NULL;
    return read_bare(at, ".[]", key);
}

bool path_parse(Arena *arena, const char *text, Path *path) {
    VEC(PathSegment) segments = {0};
    Buffer key = {0};
    const char *at = text;
    do {
        buffer_set_length(&key, 0);
        at = read_segment(at, at == text, &key);
        if (at)
            VEC_PUSH(segments, (PathSegment){arena_text(arena, buffer_text(&key), key.length),
                                             (size_t)(at - text)});
    } while (at && *at);
    if (at)
        *path = (Path){text, ARENA_KEEP(arena, segments), segments.count};
    buffer_free(&key);
    VEC_FREE(segments);
    return at != NULL;
}

static const Value *item_of(const Value *list, const char *key) {
    Value spelled = {.kind = VALUE_TEXT, .length = (uint32_t)strlen(key), .text = key};
    int64_t index = 0;
    if (!value_to_integer(&spelled, &index))
        return NULL;
    if (index < 0)
        index += list->length;
    return index >= 0 && index < list->length ? list->items[index] : NULL;
}

static const Value *child_of(const Value *parent, const char *key, bool any_case) {
    if (parent->kind == VALUE_LIST)
        return item_of(parent, key);
    const Value *child = value_get(parent, key);
    for (size_t i = 0; !child && any_case && parent->kind == VALUE_MAP && i < parent->length; i++)
        if (strcasecmp(value_key_at(parent, i)->text, key) == 0)
            child = value_at(parent, i);
    return child;
}

/* Keys are shown whole or not at all, so that a secret among them can still be masked. */
static void write_keys(Buffer *out, const Value *map, const char *wanted) {
    Suggestion suggestion = {.wanted = wanted};
    size_t listed = 0;
    for (size_t i = 0; i < map->length; i++) {
        const Value *key = value_key_at(map, i);
        if (key->length > LONGEST_KEY_LISTED || strpbrk(key->text, "\r\n"))
            continue;
        suggestion_consider(&suggestion, key->text);
        if (listed < KEYS_LISTED)
            buffer_format(out, "%s%s", listed++ ? ", " : " has ", key->text);
    }
    if (listed < map->length)
        buffer_format(out, listed ? " and %zu more" : " has %zu other keys", map->length - listed);
    if (suggestion.best)
        buffer_format(out, "; did you mean '%s'?", suggestion.best);
}

static const char *explain_missing(Arena *arena, const Path *path, size_t index,
                                   const Value *parent) {
    Buffer out = {0};
    buffer_format(&out, "%.*s is missing: ", (int)path->segments[index].end, path->text);
    if (index)
        buffer_add(&out, path->text, path->segments[index - 1].end);
    else
        buffer_add_text(&out, "the result");
    if (value_is_scalar(parent))
        buffer_format(&out, " is %s", parent->kind == VALUE_NULL ? "null" : value_describe(parent));
    else if (!parent->length)
        buffer_add_text(&out, " is empty");
    else if (parent->kind == VALUE_LIST)
        buffer_format(&out, " is a list of %u item%s", parent->length,
                      parent->length == 1 ? "" : "s");
    else
        write_keys(&out, parent, path->segments[index].key);
    return buffer_finish(&out, arena);
}

const Value *path_follow(Arena *arena, const Path *path, size_t first, const Value *value,
                         bool any_case, const char **missing) {
    for (size_t i = first; value && i < path->count; i++) {
        const Value *child = child_of(value, path->segments[i].key, any_case);
        if (!child)
            *missing = explain_missing(arena, path, i, value);
        value = child;
    }
    return value;
}
