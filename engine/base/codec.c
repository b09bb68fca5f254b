#include "base/codec.h"

/* What is encoded wraps users' values in a few levels of its own. */
enum { DEEPEST = VALUE_MAX_DEPTH + 16, STYLE_UNIT = 16 };

static unsigned char *put_number(unsigned char *at, uint32_t number) {
    for (; number >= 0x80; number >>= 7)
        *at++ = (unsigned char)(number | 0x80);
    *at++ = (unsigned char)number;
    return at;
}

void value_encode(Buffer *out, const Value *value) {
    unsigned char head[16] = {(unsigned char)(value->kind + STYLE_UNIT * value->style)};
    unsigned char *end =
        put_number(put_number(put_number(head + 1, value->line), value->column), value->length);
    buffer_add(out, head, (size_t)(end - head));
    if (value_is_scalar(value))
        buffer_add(out, value->text, value->length);
    for (size_t i = 0; !value_is_scalar(value) && i < value_slot_count(value); i++)
        value_encode(out, value->items[i]);
}

typedef struct Decoder {
    Arena *arena;
    const unsigned char *at, *end;
    size_t unclaimed; /* bytes that no collection has counted on yet: this bounds the memory */
} Decoder;

static bool take_number(Decoder *decoder, uint32_t *number) {
    for (int shift = 0; shift < 32 && decoder->at < decoder->end; shift += 7) {
        *number |= (uint32_t)(*decoder->at & 0x7F) << shift;
        if (*decoder->at++ < 0x80)
            return true;
    }
    return false;
}

static const Value *take_value(Decoder *decoder, int depth);

static bool take_items(Decoder *decoder, Value *value, int depth) {
    size_t count = value_slot_count(value);
    if (depth >= DEEPEST || count > decoder->unclaimed)
        return false;
    decoder->unclaimed -= count;
    const Value **items = ARENA_ARRAY(decoder->arena, const Value *, count);
    value->items = items;
    for (size_t i = 0; i < count; i++) {
        items[i] = take_value(decoder, depth + 1);
        if (!items[i] || (value->kind == VALUE_MAP && i % 2 == 0 && !value_is_scalar(items[i])))
            return false;
    }
    return true;
}

static bool take_text(Decoder *decoder, Value *value) {
    if (value->length > (size_t)(decoder->end - decoder->at))
        return false;
    value->text = arena_text(decoder->arena, (const char *)decoder->at, value->length);
    decoder->at += value->length;
    /* Numbers and booleans are written into JSON as they are spelt. */
    return value->kind == VALUE_TEXT || value->kind == VALUE_NULL ||
           value_kind_of_plain(value->text, value->length) == value->kind;
}

static const Value *take_value(Decoder *decoder, int depth) {
    if (decoder->at == decoder->end)
        return NULL;
    Value *value = ARENA_NEW(decoder->arena, Value);
    value->kind = *decoder->at % STYLE_UNIT;
    value->style = *decoder->at++ / STYLE_UNIT;
    bool valid =
        value->kind <= VALUE_MAP && value->style <= VALUE_BLOCK &&
        take_number(decoder, &value->line) && take_number(decoder, &value->column) &&
        take_number(decoder, &value->length) &&
        (value_is_scalar(value) ? take_text(decoder, value) : take_items(decoder, value, depth));
    return valid ? value : NULL;
}

const Value *value_decode(Arena *arena, const void *data, size_t length) {
    if (!length)
        return NULL;
    Decoder decoder = {arena, data, (const unsigned char *)data + length, length};
    const Value *value = take_value(&decoder, 0);
    return decoder.at == decoder.end ? value : NULL;
}
