#include "scenario/text/marks.h"

#include <string.h>

/* Returns the first byte that is not ASCII, or `end`. */
static const char *skip_ascii(const char *at, const char *end) {
    for (uint64_t word = 0; (size_t)(end - at) >= sizeof word; at += sizeof word) {
        memcpy(&word, at, sizeof word);
        if (word & 0x8080808080808080U)
            break;
    }
    while (at < end && (unsigned char)*at < 0x80)
        at++;
    return at;
}

static bool is_odd_break(const char *at) {
    return (*at == '\xC2' && at[1] == '\x85') ||
           (*at == '\xE2' && at[1] == '\x80' && (at[2] == '\xA8' || at[2] == '\xA9'));
}

MarkCursor marks_start(const Source *source) {
    return (MarkCursor){.at = source->text, .ascii_end = source->text, .place = {source, 1, 1}};
}

/* This stays a function of its own, so that the common case need not save its registers. */
__attribute__((noinline)) static void advance_by_characters(MarkCursor *cursor, size_t line,
                                                            size_t column) {
    MarkCursor now = *cursor;
    const char *end = now.place.source->text + now.place.source->length;
    while (now.at < end &&
           (now.mark.line < line || (now.mark.line == line && now.mark.column < column))) {
        now.place.column++;
        now.mark.column++;
        if (*now.at == '\n')
            now.place = (Place){now.place.source, now.place.line + 1, 1};
        if (*now.at == '\n' || is_odd_break(now.at))
            now.mark = (yaml_mark_t){.line = now.mark.line + 1};
        for (now.at++; ((unsigned char)*now.at & 0xC0) == 0x80;)
            now.at++;
    }
    if (now.ascii_end < now.at)
        now.ascii_end = skip_ascii(now.at, end);
    *cursor = now;
}

void marks_advance(MarkCursor *cursor, yaml_mark_t mark) {
    size_t distance = mark.column - cursor->mark.column;
    if (mark.line != cursor->mark.line || mark.column < cursor->mark.column ||
        distance > (size_t)(cursor->ascii_end - cursor->at)) {
        advance_by_characters(cursor, mark.line, mark.column);
        return;
    }
    cursor->at += distance;
    cursor->place.column += (uint32_t)distance;
    cursor->mark.column = mark.column;
}

const char *marks_find_odd_break(const Source *source) {
    const char *end = source->text + source->length;
    for (const char *at = source->text; (at = skip_ascii(at, end)) < end; at++)
        if (is_odd_break(at))
            return at;
    return NULL;
}
