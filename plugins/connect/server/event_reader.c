#include "event_reader.h"

#include <stdlib.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool add(Bytes *to, const char *bytes, size_t length, size_t limit) {
    if (!length)
        return true;
    if (to->length + length > limit)
        return false;
    if (to->length + length > to->capacity) {
        to->capacity = 2 * (to->length + length);
        char *larger = realloc(to->data, to->capacity);
        if (!larger)
            abort();
        to->data = larger;
    }
    memcpy(to->data + to->length, bytes, length);
    to->length += length;
    return true;
}

/* Moves past the prefix, if the text has it. */
static bool skip(Bytes *text, const char *prefix) {
    size_t length = strlen(prefix);
    if (text->length < length || memcmp(text->data, prefix, length) != 0)
        return false;
    *text = (Bytes){text->data + length, text->length - length, 0};
    return true;
}

/* If the line is that field, leaves only its value. */
static bool skip_name(Bytes *line, const char *name) {
    Bytes value = *line;
    if (!skip(&value, name) || (value.length && !skip(&value, ": ") && !skip(&value, ":")))
        return false;
    *line = value;
    return true;
}

static bool take_field(EventReader *reader, Bytes line) {
    if (skip_name(&line, "data"))
        return add(&reader->data, line.data, line.length, reader->limit) &&
               add(&reader->data, "\n", 1, reader->limit + 1);
    Bytes *field = NULL;
    if (skip_name(&line, "event"))
        field = &reader->event;
    else if (skip_name(&line, "id") && !memchr(line.data, '\0', line.length))
        field = &reader->id;
    else
        return true;
    field->length = 0;
    return add(field, line.data, line.length, reader->limit);
}

/* The id stays for later events. */
static void end_event(EventReader *reader) {
    static char fallback[] = "message";
    if (reader->data.length)
        reader->deliver((Bytes){reader->data.data, reader->data.length - 1, 0},
                        reader->event.length ? reader->event
                                             : (Bytes){fallback, strlen(fallback), 0},
                        reader->id);
    reader->data.length = reader->event.length = 0;
}

static bool end_line(EventReader *reader) {
    Bytes line = reader->line;
    reader->line.length = 0;
    if (!reader->is_past_first_line)
        skip(&line, BYTE_ORDER_MARK);
    reader->is_past_first_line = true;
    if (reader->reads_events && line.length)
        return take_field(reader, line);
    if (line.length > reader->limit)
        return false;
    if (reader->reads_events)
        end_event(reader);
    else
        reader->deliver(line, (Bytes){0}, (Bytes){0});
    return true;
}

bool event_reader_feed(EventReader *reader, const char *bytes, size_t length) {
    size_t longest_line = reader->limit + strlen(BYTE_ORDER_MARK "event: ");
    for (const char *at = bytes; at < bytes + length; at++) {
        bool ends_pair = *at == '\n' && reader->is_after_return;
        reader->is_after_return = *at == '\r';
        if (!ends_pair && !(*at == '\r' || *at == '\n' ? end_line(reader)
                                                       : add(&reader->line, at, 1, longest_line)))
            return false;
    }
    return true;
}

bool event_reader_finish(EventReader *reader) {
    return !reader->line.length || end_line(reader);
}

void event_reader_free(EventReader *reader) {
    free(reader->line.data);
    free(reader->data.data);
    free(reader->event.data);
    free(reader->id.data);
}
