#include "step/value/path.h"

#include "base/json.h"
#include "base/text.h"
#include "scenario/path/plain_key.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { KEYS_LISTED = 12, LONGEST_KEY_LISTED = 80 };

bool path_parse(Arena *arena, const char *text, Path *path) {
    VEC(PathSegment) segments = {0};
    Buffer key = {0};
    const char *at = text;
    do {
        buffer_set_length(&key, 0);
        at = plain_key_read(at, at == text, &key);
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

const Value *path_child(const Value *parent, const char *key, bool any_case) {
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

const char *path_explain_missing(Arena *arena, const char *name, const char *parent_name,
                                 const Value *parent, const char *key) {
    Buffer out = {0};
    buffer_format(&out, "%s is missing: %s", name, parent_name);
    if (value_is_scalar(parent))
        buffer_format(&out, " is %s", parent->kind == VALUE_NULL ? "null" : value_describe(parent));
    else if (!parent->length)
        buffer_add_text(&out, " is empty");
    else if (parent->kind == VALUE_LIST)
        buffer_format(&out, " is a list of %u item%s", parent->length,
                      parent->length == 1 ? "" : "s");
    else
        write_keys(&out, parent, key);
    return buffer_finish(&out, arena);
}

const Value *path_follow(Arena *arena, const Path *path, size_t first, const Value *value,
                         bool any_case, const char **missing) {
    for (size_t i = first; value && i < path->count; i++) {
        const Value *child = path_child(value, path->segments[i].key, any_case);
        if (!child)
            *missing = path_explain_missing(
                arena, arena_text(arena, path->text, path->segments[i].end),
                i ? arena_text(arena, path->text, path->segments[i - 1].end) : "the result", value,
                path->segments[i].key);
        value = child;
    }
    return value;
}

void path_write_key(Buffer *path, const Value *key) {
    bool is_name = key->length > 0;
    for (size_t i = 0; i < key->length; i++)
        is_name &= isalnum((unsigned char)key->text[i]) || key->text[i] == '_';
    if (is_name) {
        buffer_format(path, ".%s", key->text);
        return;
    }
    buffer_add_text(path, "[");
    json_write_text(path, key->text, key->length);
    buffer_add_text(path, "]");
}
