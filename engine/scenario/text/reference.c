#include "scenario/text/reference.h"

#include <string.h>

const char *reference_find(const char *at, const char *end, bool *is_escaped) {
    const char *open = memmem(at, (size_t)(end - at), "${", 2);
    *is_escaped = open && open > at && open[-1] == '$';
    return open;
}

/* A quoted key may hold `}` and `:-`. */
static const char *skip_name(const char *at, const char *end) {
    char quote = 0;
    for (; at < end; at++) {
        if (quote && *at == '\\' && at + 1 < end)
            at++;
        else if (quote && *at == quote)
            quote = 0;
        else if (!quote && (*at == '"' || *at == '\'') && at[-1] == '[')
            quote = *at;
        else if (!quote && (*at == '}' || (*at == ':' && at + 1 < end && at[1] == '-')))
            break;
    }
    return at;
}

/* Braces pair up, so that a default may hold JSON or another reference. */
static const char *skip_fallback(const char *at, const char *end) {
    for (size_t open = 0; at < end && (open || *at != '}'); at++) {
        open += *at == '{';
        open -= *at == '}';
    }
    return at;
}

bool reference_parse(Arena *arena, const char *open, const char *end, Reference *reference) {
    const char *name = open + 2;
    const char *name_end = name;
    const Term *call = term_read_call(arena, &name_end, end);
    if (!call || name_end == end || skip_name(name_end, end) != name_end) {
        call = NULL;
        name_end = skip_name(name, end);
    }
    const char *fallback = name_end < end && *name_end == ':' ? name_end + 2 : NULL;
    const char *close = fallback ? skip_fallback(fallback, end) : name_end;
    if (close == end)
        return false;
    while (name < name_end && *name == ' ')
        name++;
    while (name < name_end && name_end[-1] == ' ')
        name_end--;
    *reference =
        (Reference){arena_text(arena, name, (size_t)(name_end - name)), fallback, close, call};
    return true;
}

bool holds_template(const Value *value) {
    if (value_is_scalar(value))
        return strstr(value->text, "${") != NULL;
    size_t count = value_slot_count(value);
    for (size_t i = 0; i < count; i++)
        if (holds_template(value->items[i]))
            return true;
    return false;
}
