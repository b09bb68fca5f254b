#include "step/output/diff.h"

#include "base/map.h"
#include "base/text.h"

#include <string.h>

enum { CONTEXT_LINES = 3, LINES_COMPARED = 1000, LINES_SHOWN = 100, LINE_BYTES_SHOWN = 400 };

typedef struct Line {
    const char *text;
    size_t length;
    uint64_t hash;
    char mark;
} Line;

typedef struct Side {
    const char *text;
    size_t length;
    VEC(Line) lines;
    bool has_more; /* lines beyond LINES_COMPARED */
} Side;

typedef VEC(Line) Script;

/* Drops the lines that both sides start with, but for the context. */
static void trim_start(Side *left, Side *right) {
    size_t same = 0;
    while (same < left->length && same < right->length && left->text[same] == right->text[same])
        same++;
    for (size_t breaks = 0; same; same--)
        if (left->text[same - 1] == '\n' && breaks++ == CONTEXT_LINES)
            break;
    *left = (Side){.text = left->text + same, .length = left->length - same};
    *right = (Side){.text = right->text + same, .length = right->length - same};
}

/* Likewise at the end. Both keep more than the context, which the start may share. */
static void trim_end(Side *left, Side *right) {
    size_t same = 0;
    while (same < left->length && same < right->length &&
           left->text[left->length - same - 1] == right->text[right->length - same - 1])
        same++;
    for (size_t breaks = 0; same; same--)
        if (left->text[left->length - same] == '\n' && breaks++ > (size_t)2 * CONTEXT_LINES)
            break;
    left->length -= same;
    right->length -= same;
}

static void split(Side *side) {
    size_t at = 0;
    while (side->length && at <= side->length && side->lines.count < LINES_COMPARED) {
        const char *text = side->text + at;
        const char *newline = memchr(text, '\n', side->length - at);
        size_t length = newline ? (size_t)(newline - text) : side->length - at;
        VEC_PUSH(side->lines, (Line){text, length, hash_bytes(text, length), ' '});
        at += length + 1;
    }
    side->has_more = at < side->length;
}

static bool same_line(const Line *left, const Line *right) {
    return left->hash == right->hash && left->length == right->length;
}

/* For each pair of positions, the length of the longest common subsequence from there on. */
static uint16_t *count_common(const Side *left, const Side *right) {
    size_t width = right->lines.count + 1;
    uint16_t *common = xcalloc((left->lines.count + 1) * width, sizeof *common);
    for (size_t row = left->lines.count; row--;) {
        for (size_t column = right->lines.count; column--;) {
            uint16_t *cell = &common[row * width + column];
            if (same_line(&left->lines.items[row], &right->lines.items[column]))
                *cell = (uint16_t)(cell[width + 1] + 1);
            else
                *cell = cell[width] > cell[1] ? cell[width] : cell[1];
        }
    }
    return common;
}

/* Stops where a side's compared lines run out, as nothing is known of what follows. */
static Script align(const Side *left, const Side *right) {
    uint16_t *common = count_common(left, right);
    size_t width = right->lines.count + 1;
    Script script = {0};
    for (size_t row = 0, column = 0;;) {
        bool has_left = row < left->lines.count;
        bool has_right = column < right->lines.count;
        if ((!has_left && (left->has_more || !has_right)) || (!has_right && right->has_more))
            break;
        const uint16_t *cell = &common[row * width + column];
        if (has_left && has_right &&
            same_line(&left->lines.items[row], &right->lines.items[column])) {
            VEC_PUSH(script, left->lines.items[row++]);
            column++;
        } else if (!has_right || (has_left && cell[width] >= cell[1])) {
            VEC_PUSH(script, left->lines.items[row++]);
            VEC_LAST(script).mark = '-';
        } else {
            VEC_PUSH(script, right->lines.items[column++]);
            VEC_LAST(script).mark = '+';
        }
    }
    free(common);
    return script;
}

static bool is_near_change(const Script *script, size_t index) {
    size_t first = index > CONTEXT_LINES ? index - CONTEXT_LINES : 0;
    for (size_t i = first; i < script->count && i <= index + CONTEXT_LINES; i++)
        if (script->items[i].mark != ' ')
            return true;
    return false;
}

static void write_line(Buffer *out, const Line *line) {
    size_t shown = line->length < LINE_BYTES_SHOWN ? line->length : LINE_BYTES_SHOWN;
    while (shown && shown < line->length && (line->text[shown] & 0xC0) == 0x80)
        shown--;
    bool ends_in_return = shown && line->text[shown - 1] == '\r';
    buffer_add_char(out, line->mark);
    buffer_add(out, line->text, shown - ends_in_return);
    buffer_format(out, "%s%s\n", ends_in_return ? "\\r" : "", shown < line->length ? "..." : "");
}

static void write_script(Buffer *out, const Script *script, bool has_more) {
    size_t shown = 0;
    bool has_gap = false;
    for (size_t i = 0; i < script->count; i++) {
        if (!is_near_change(script, i)) {
            has_gap = shown > 0;
            continue;
        }
        if (shown++ == LINES_SHOWN)
            break;
        if (has_gap)
            buffer_add_text(out, " ...\n");
        has_gap = false;
        write_line(out, &script->items[i]);
    }
    if (shown > LINES_SHOWN || (shown && has_more))
        buffer_add_text(out, " ... more lines follow\n");
}

void diff_write(Buffer *out, const char *expected, const char *actual) {
    Side left = {.text = expected, .length = text_trim_newlines(expected, strlen(expected))};
    Side right = {.text = actual, .length = text_trim_newlines(actual, strlen(actual))};
    trim_start(&left, &right);
    trim_end(&left, &right);
    split(&left);
    split(&right);
    Script script = align(&left, &right);
    write_script(out, &script, left.has_more || right.has_more);
    VEC_FREE(script);
    VEC_FREE(left.lines);
    VEC_FREE(right.lines);
}
