/* Any bytes as what comes from a worker. They must mean the same however they are split. */
#include "fuzz.h"
#include "plugin/wire.h"

static void check_round_trip(Arena *arena, Message message) {
    Inbox inbox = {0};
    Message again;
    INVARIANT(wire_put(&inbox.bytes, message));
    INVARIANT(wire_take(&inbox, arena, &again) == WIRE_WHOLE && again.kind == message.kind);
    INVARIANT(inbox.taken == inbox.bytes.length);
    for (size_t i = 0; i < WIRE_MOST_PARTS; i++)
        INVARIANT(values_are_same(message.parts[i], again.parts[i]));
    buffer_free(&inbox.bytes);
}

/* Feeds the input `piece` bytes at a time, and counts its messages. */
static WireState receive(const uint8_t *data, size_t size, size_t piece, size_t *count) {
    Arena arena = {0};
    Inbox inbox = {0};
    WireState state = WIRE_PARTIAL;
    for (size_t at = 0; at < size && state == WIRE_PARTIAL; at += piece) {
        buffer_add(&inbox.bytes, data + at, piece < size - at ? piece : size - at);
        for (Message message; (state = wire_take(&inbox, &arena, &message)) == WIRE_WHOLE; ++*count)
            check_round_trip(&arena, message);
        INVARIANT(inbox.taken <= inbox.bytes.length);
    }
    buffer_free(&inbox.bytes);
    arena_free(&arena);
    return state;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    size_t at_once = 0;
    size_t in_pieces = 0;
    INVARIANT(receive(data, size, size, &at_once) == receive(data, size, 3, &in_pieces));
    INVARIANT(at_once == in_pieces);
    return 0;
}
