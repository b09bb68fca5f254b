#include "base/diagnostic.h"

#include "base/text.h"

#include <string.h>

/* Characters of a long line that are shown on each side of the caret. */
enum { QUOTED_REACH = 80 };

bool diagnostics_are_full(const Diagnostics *diagnostics) {
    return diagnostics->list.count >= DIAGNOSTICS_MAX;
}

/* Errors get a few places beyond the limit, so that many warnings never hide them all. */
static bool has_room(const Diagnostics *diagnostics, Severity severity) {
    return !diagnostics_are_full(diagnostics) ||
           (severity == SEVERITY_ERROR && diagnostics->error_count < 10);
}

void diagnose(Diagnostics *diagnostics, Severity severity, Place place, const char *format, ...) {
    if (!has_room(diagnostics, severity)) {
        diagnostics->error_count += severity == SEVERITY_ERROR;
        diagnostics->dropped++;
        return;
    }
    Buffer key = {0};
    buffer_format(&key, "%s:%u:%u:", place.source ? place.source->path : "", place.line,
                  place.column);
    size_t message_at = key.length;
    BUFFER_FORMAT_ARGUMENTS(&key, format);
    if (map_get(&diagnostics->seen, key.data)) {
        buffer_free(&key);
        return;
    }
    char *kept = buffer_finish(&key, &diagnostics->arena);
    *map_slot(&diagnostics->seen, kept) = kept;
    diagnostics->error_count += severity == SEVERITY_ERROR;
    VEC_PUSH(diagnostics->list, (Diagnostic){severity, place, kept + message_at});
}

/* Control characters would act on the terminal, and direction overrides reorder its line. */
static bool is_harmless(uint32_t code) {
    return code == '\t' || code == '\n' || (code >= ' ' && code < 0x7F) ||
           (code >= 0xA0 && !(code >= 0x2028 && code <= 0x202E) &&
            !(code >= 0x2066 && code <= 0x2069));
}

/* Returns the bytes that the character took. */
static size_t write_character(Buffer *out, const char *at, const char *end) {
    uint32_t code = 0;
    size_t size = utf8_decode(at, (size_t)(end - at), &code);
    if (is_harmless(code))
        buffer_add(out, at, size);
    else
        buffer_add_char(out, '?');
    return size ? size : 1;
}

static void write_harmless(Buffer *out, const char *text, size_t length) {
    for (const char *end = text + length; text < end;)
        text += write_character(out, text, end);
}

const char *source_seek(SourceCursor *cursor, Place place) {
    if (!place.line || !place.source || !place.source->text)
        return NULL;
    Place *now = &cursor->place;
    if (now->source != place.source || now->line > place.line ||
        (now->line == place.line && now->column > place.column))
        *cursor = (SourceCursor){{place.source, 1, 1}, place.source->text};
    const char *end = place.source->text + place.source->length;
    for (; now->line < place.line; now->line++, now->column = 1) {
        const char *newline = memchr(cursor->at, '\n', (size_t)(end - cursor->at));
        if (!newline)
            return NULL;
        cursor->at = newline + 1;
    }
    for (; now->column < place.column && cursor->at < end && *cursor->at != '\n'; now->column++) {
        size_t size = utf8_decode(cursor->at, (size_t)(end - cursor->at), NULL);
        cursor->at += size ? size : 1;
    }
    return cursor->at < end || now->column > 1 ? cursor->at : NULL;
}

static void quote_line(Buffer *out, SourceCursor *cursor, Place place) {
    uint32_t column = place.column > QUOTED_REACH ? place.column - QUOTED_REACH : 1;
    const char *at = source_seek(cursor, (Place){place.source, place.line, column});
    if (!at)
        return;
    const char *end = place.source->text + place.source->length;
    Buffer indent = {0};
    buffer_format(out, "%5u | ", place.line);
    for (; at < end && *at != '\n' && column < place.column + QUOTED_REACH; column++) {
        if (column < place.column)
            buffer_add_char(&indent, *at == '\t' ? '\t' : ' ');
        at += write_character(out, at, end);
    }
    buffer_format(out, "\n      | %s^\n", buffer_text(&indent));
    buffer_free(&indent);
}

static bool comes_after(Place left, Place right) {
    return left.source == right.source &&
           (left.line != right.line ? left.line > right.line : left.column > right.column);
}

/* Files keep the order of their first message. */
void diagnostics_sort(Diagnostics *diagnostics) {
    Diagnostic *list = diagnostics->list.items;
    for (size_t i = 1; i < diagnostics->list.count; i++) {
        Diagnostic moved = list[i];
        size_t to = i;
        while (to && list[to - 1].place.source != moved.place.source)
            to--;
        if (!to)
            continue;
        while (to && comes_after(list[to - 1].place, moved.place))
            to--;
        memmove(list + to + 1, list + to, (i - to) * sizeof *list);
        list[to] = moved;
    }
}

/* Such a note does not quote the line again. */
static bool adds_to(const Diagnostic *item, const Diagnostic *before) {
    return item->severity == SEVERITY_NOTE && item->place.source == before->place.source &&
           item->place.line == before->place.line;
}

void diagnostics_write(Diagnostics *diagnostics, Buffer *out, bool color) {
    static const char *const labels[] = {"note", "warning", "error"};
    static const char *const colors[] = {"\033[1;36m", "\033[1;35m", "\033[1;31m"};
    diagnostics_sort(diagnostics);
    SourceCursor cursor = {0};
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *item = &diagnostics->list.items[i];
        const Source *source = item->place.source;
        if (source) {
            write_harmless(out, source->path, strlen(source->path));
            if (item->place.line)
                buffer_format(out, ":%u:%u", item->place.line, item->place.column);
            buffer_add_text(out, ": ");
        }
        buffer_format(out, "%s%s:%s ", color ? colors[item->severity] : "", labels[item->severity],
                      color ? "\033[0m" : "");
        write_harmless(out, item->message, strlen(item->message));
        buffer_add_char(out, '\n');
        if (source && !(i && adds_to(item, item - 1)))
            quote_line(out, &cursor, item->place);
    }
    if (diagnostics->dropped)
        buffer_format(out, "note: %zu more messages are not shown\n", diagnostics->dropped);
    diagnostics->list.count = 0;
    diagnostics->dropped = 0;
}

void diagnostics_free(Diagnostics *diagnostics) {
    VEC_FREE(diagnostics->list);
    map_free(&diagnostics->seen);
    arena_free(&diagnostics->arena);
    *diagnostics = (Diagnostics){0};
}
