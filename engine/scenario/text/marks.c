#include "scenario/text/marks.h"

static bool is_odd_break(const char *at) {
    return (*at == '\xC2' && at[1] == '\x85') ||
           (*at == '\xE2' && at[1] == '\x80' && (at[2] == '\xA8' || at[2] == '\xA9'));
}

MarkCursor marks_start(const Source *source) {
    return (MarkCursor){.at = source->text, .place = {source, 1, 1}};
}

void marks_advance(MarkCursor *cursor, yaml_mark_t mark) {
    MarkCursor now = *cursor;
    const char *end = now.place.source->text + now.place.source->length;
    while (now.at < end && (now.mark.line < mark.line ||
                            (now.mark.line == mark.line && now.mark.column < mark.column))) {
        now.place.column++;
        now.mark.column++;
        if (*now.at == '\n')
            now.place = (Place){now.place.source, now.place.line + 1, 1};
        if (*now.at == '\n' || is_odd_break(now.at))
            now.mark = (yaml_mark_t){.line = now.mark.line + 1};
        for (now.at++; ((unsigned char)*now.at & 0xC0) == 0x80;)
            now.at++;
    }
    *cursor = now;
}

const char *marks_find_odd_break(const Source *source) {
    for (size_t i = 0; i < source->length; i++)
        if (is_odd_break(source->text + i))
            return source->text + i;
    return NULL;
}
