#include "plugin/wire.h"

#include "base/codec.h"

#include <string.h>
#include <unistd.h>

enum { CHUNK = 64 * 1024, LIMIT = WIRE_LIMIT_MIB << 20, HEAD = 1 + sizeof(uint32_t) };

/* A letter a part: scalar, list, mapping, any; `?` may be missing. */
static const char *const shapes[WIRE_KIND_COUNT] = {
    [WIRE_CALL] = "ssmssls",    [WIRE_REPLY] = "?",
    [WIRE_DESCRIPTION] = "ls",  [WIRE_DONE] = "",
    [WIRE_FAIL] = "s",          [WIRE_OBJECTION] = "ss",
    [WIRE_UNTRUSTED] = "ss",    [WIRE_WARNING] = "s",
    [WIRE_SKIP] = "s",          [WIRE_RESULT] = "sa",
    [WIRE_CUT] = "s",           [WIRE_EXPORT] = "sa",
    [WIRE_EXPLAIN] = "s",       [WIRE_ATTACH] = "ss",
    [WIRE_SECRET] = "s",        [WIRE_ASSERT] = "m",
    [WIRE_OPENAPI] = "m",       [WIRE_VARIABLE] = "s",
    [WIRE_EXPAND] = "a",        [WIRE_EXPECT_HOLDS] = "",
    [WIRE_TEMP_DIR] = "",       [WIRE_START_SERVICE] = "lm",
    [WIRE_ERROR] = "s",         [WIRE_FREE_PORT] = "",
    [WIRE_EXIT] = "",           [WIRE_RELEASE] = "",
    [WIRE_HOLD] = "",           [WIRE_READS_RESULT] = "s",
    [WIRE_RELEASE_OTHERS] = "", [WIRE_READS_FILE] = "s",
    [WIRE_WRITES_FILE] = "s",   [WIRE_DEFER] = "sm",
    [WIRE_REMEMBER] = "sa",     [WIRE_UNIT_BEGAN] = "",
    [WIRE_RECALL] = "s",        [WIRE_MEETS] = "mm",
    [WIRE_SERVICE_STATE] = "s", [WIRE_SIGNAL_SERVICE] = "ss"};

bool wire_put(Buffer *out, Message message) {
    Value list = {.kind = VALUE_LIST, .items = message.parts};
    while (list.length < WIRE_MOST_PARTS && message.parts[list.length])
        list.length++;
    size_t start = out->length;
    buffer_add(out, (char[HEAD]){(char)message.kind}, HEAD);
    value_encode(out, &list);
    if (out->length - start > LIMIT) {
        buffer_set_length(out, start);
        return false;
    }
    uint32_t length = (uint32_t)(out->length - start - HEAD);
    memcpy(out->data + start + 1, &length, sizeof length);
    return true;
}

static bool fits(char shape, const Value *part) {
    if (!part)
        return shape == '?';
    if (shape == 'l' || shape == 'm')
        return part->kind == (shape == 'l' ? VALUE_LIST : VALUE_MAP);
    return shape != 's' || value_is_scalar(part);
}

static bool unpack(const Value *list, Message *message) {
    if (!list || list->kind != VALUE_LIST)
        return false;
    const char *shape = shapes[message->kind];
    for (size_t i = 0; shape[i]; i++) {
        message->parts[i] = i < list->length ? list->items[i] : NULL;
        if (!fits(shape[i], message->parts[i]))
            return false;
    }
    return true;
}

WireKind wire_next_kind(const Inbox *inbox) {
    if (inbox->taken == inbox->bytes.length)
        return WIRE_KIND_COUNT;
    unsigned char kind = (unsigned char)inbox->bytes.data[inbox->taken];
    return kind < WIRE_KIND_COUNT ? (WireKind)kind : WIRE_KIND_COUNT;
}

WireState wire_take(Inbox *inbox, Arena *arena, Message *message) {
    size_t held = inbox->bytes.length - inbox->taken;
    *message = (Message){.kind = wire_next_kind(inbox)};
    if (held && message->kind == WIRE_KIND_COUNT)
        return WIRE_GARBLED;
    if (held < HEAD)
        return WIRE_PARTIAL;
    const char *start = inbox->bytes.data + inbox->taken;
    uint32_t length = 0;
    memcpy(&length, start + 1, sizeof length);
    if (length > LIMIT)
        return WIRE_GARBLED;
    if (held - HEAD < length)
        return WIRE_PARTIAL;
    inbox->taken += HEAD + length;
    return unpack(value_decode(arena, start + HEAD, length), message) ? WIRE_WHOLE : WIRE_GARBLED;
}

long wire_read(Inbox *inbox, int descriptor) {
    if (inbox->taken)
        buffer_drop_front(&inbox->bytes, inbox->taken);
    inbox->taken = 0;
    ssize_t got = read(descriptor, buffer_reserve(&inbox->bytes, CHUNK), CHUNK);
    if (got > 0)
        buffer_set_length(&inbox->bytes, inbox->bytes.length + (size_t)got);
    return got;
}
