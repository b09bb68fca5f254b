#include "plugin/wire.h"

#include "base/codec.h"

#include <string.h>
#include <unistd.h>

enum { CHUNK = 64 * 1024, LIMIT = WIRE_LIMIT_MIB << 20 };

/* A letter a part: scalar, list, mapping, any; `?` may be missing. */
static const char *const shapes[WIRE_KIND_COUNT] = {
    [WIRE_CALL] = "ssmss",      [WIRE_REPLY] = "?",       [WIRE_DESCRIPTION] = "ls",
    [WIRE_DONE] = "",           [WIRE_FAIL] = "s",        [WIRE_OBJECTION] = "ss",
    [WIRE_SKIP] = "s",          [WIRE_RESULT] = "sa",     [WIRE_CUT] = "s",
    [WIRE_EXPORT] = "sa",       [WIRE_EXPLAIN] = "s",     [WIRE_ATTACH] = "ss",
    [WIRE_SECRET] = "s",        [WIRE_ASSERT] = "m",      [WIRE_VARIABLE] = "s",
    [WIRE_EXPAND] = "a",        [WIRE_EXPECT_HOLDS] = "", [WIRE_TEMP_DIR] = "",
    [WIRE_START_SERVICE] = "lm"};

bool wire_put(Buffer *out, Message message) {
    char letter = (char)('a' + message.kind);
    Value kind = {.kind = VALUE_TEXT, .length = 1, .text = &letter};
    const Value *items[1 + WIRE_MOST_PARTS] = {&kind};
    Value list = {.kind = VALUE_LIST, .length = 1, .items = items};
    for (size_t i = 0; i < WIRE_MOST_PARTS && message.parts[i]; i++)
        items[list.length++] = message.parts[i];
    size_t start = out->length;
    uint32_t length = 0;
    buffer_add(out, &length, sizeof length);
    value_encode(out, &list);
    if (out->length - start > LIMIT) {
        buffer_set_length(out, start);
        return false;
    }
    length = (uint32_t)(out->length - start - sizeof length);
    memcpy(out->data + start, &length, sizeof length);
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
    if (!list || list->kind != VALUE_LIST || !list->length || list->items[0]->kind != VALUE_TEXT)
        return false;
    int kind = list->items[0]->text[0] - 'a';
    if (kind < 0 || kind >= WIRE_KIND_COUNT)
        return false;
    *message = (Message){.kind = (WireKind)kind};
    for (size_t i = 0; shapes[kind][i]; i++) {
        message->parts[i] = i + 1 < list->length ? list->items[i + 1] : NULL;
        if (!fits(shapes[kind][i], message->parts[i]))
            return false;
    }
    return true;
}

WireState wire_take(Inbox *inbox, Arena *arena, Message *message) {
    size_t held = inbox->bytes.length - inbox->taken;
    uint32_t length = 0;
    if (held < sizeof length)
        return WIRE_PARTIAL;
    const char *start = inbox->bytes.data + inbox->taken;
    memcpy(&length, start, sizeof length);
    if (length > LIMIT)
        return WIRE_GARBLED;
    if (held - sizeof length < length)
        return WIRE_PARTIAL;
    inbox->taken += sizeof length + length;
    return unpack(value_decode(arena, start + sizeof length, length), message) ? WIRE_WHOLE
                                                                               : WIRE_GARBLED;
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
