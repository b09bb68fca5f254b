/* Any bytes as server-sent events or lines. Where the pieces are cut must make no difference. */
#include "../../plugins/connect/server/event_reader.h"
#include "../../plugins/shared/sha256.h"
#include "fuzz.h"

#include <string.h>

enum { LIMIT = 64, LONGEST_PIECE = 7 };

static Sha256 delivered;

static void note(Bytes field) {
    INVARIANT(field.length <= LIMIT);
    sha256_add(&delivered, &field.length, sizeof field.length);
    if (field.length) {
        INVARIANT(!memchr(field.data, '\r', field.length));
        sha256_add(&delivered, field.data, field.length);
    }
}

static void deliver(Bytes text, Bytes event, Bytes id) {
    note(text);
    note(event);
    note(id);
}

static Digest read_in_pieces(Input input, bool reads_events, size_t piece) {
    EventReader reader = {.reads_events = reads_events, .limit = LIMIT, .deliver = deliver};
    bool fits = true;
    sha256_begin(&delivered);
    for (size_t at = 0; fits && at < input.length; at += piece)
        fits = event_reader_feed(&reader, input.data + at,
                                 piece < input.length - at ? piece : input.length - at);
    fits = fits && event_reader_finish(&reader);
    INVARIANT(fits || input.length > LIMIT);
    INVARIANT(reader.line.capacity + reader.data.capacity <= 5 * LIMIT);
    event_reader_free(&reader);
    sha256_add(&delivered, &fits, sizeof fits);
    return sha256_end(&delivered);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input = {(const char *)data, size};
    for (int reads_events = 0; reads_events <= 1; reads_events++)
        INVARIANT(strcmp(read_in_pieces(input, reads_events, size).hex,
                         read_in_pieces(input, reads_events, 1 + size % LONGEST_PIECE).hex) == 0);
    return 0;
}
