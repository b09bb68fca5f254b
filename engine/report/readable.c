#include "report/readable.h"

#include "base/text.h"

#include <string.h>

/* The bytes of the whole CSI or OSC sequence at `text`, or 0. */
static size_t sequence_length(const char *text) {
    if (text[0] != '\033' || (text[1] != '[' && text[1] != ']'))
        return 0;
    size_t end = 2;
    if (text[1] == '[') {
        while (text[end] >= ' ' && text[end] < '@')
            end++;
        return text[end] >= '@' && text[end] <= '~' ? end + 1 : 0;
    }
    end += strcspn(text + end, "\a\033\n");
    if (text[end] == '\a')
        return end + 1;
    return text[end] == '\033' && text[end + 1] == '\\' ? end + 2 : 0;
}

static bool is_readable(uint32_t code) {
    if (code < ' ')
        return code == '\t';
    return (code < 0x7F || code >= 0xA0) && code != 0xFFFE && code != 0xFFFF;
}

static const char *convert(Arena *arena, const char *text, const char *line_feed) {
    Buffer out = {0};
    size_t length = text ? strlen(text) : 0;
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        size_t size = utf8_decode(text + at, length - at, &code);
        size_t dropped = code == '\r' && text[at + 1] == '\n' ? 1 : sequence_length(text + at);
        if (dropped) {
            at += dropped;
        } else if (size && is_readable(code)) {
            buffer_add(&out, text + at, size);
            at += size;
        } else if (text[at++] == '\n') {
            buffer_add_text(&out, line_feed);
        } else {
            buffer_format(&out, "\\x%02x", (unsigned char)text[at - 1]);
        }
    }
    return buffer_finish(&out, arena);
}

const char *readable_text(Arena *arena, const char *text) {
    return convert(arena, text, "\n");
}

const char *readable_line(Arena *arena, const char *text) {
    return convert(arena, text, "\\n");
}
