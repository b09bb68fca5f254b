/* Reads server-sent events, or plain lines, from bytes that come in any pieces. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Bytes {
    char *data; /* NULL until the first byte */
    size_t length, capacity;
} Bytes;

typedef struct EventReader {
    bool reads_events;
    size_t limit; /* of a message's text, and of any other field */
    /* For a plain line, `event` and `id` are empty. */
    void (*deliver)(Bytes text, Bytes event, Bytes id);

    /* The rest starts as zeroes. */
    Bytes line, data, event, id;
    bool is_past_first_line, is_after_return;
} EventReader;

/* False if something is past the limit. The reader must not be fed again then. */
bool event_reader_feed(EventReader *reader, const char *bytes, size_t length);
/* Delivers a last plain line that has no line end; an unfinished event is none. False as above. */
bool event_reader_finish(EventReader *reader);
void event_reader_free(EventReader *reader);
