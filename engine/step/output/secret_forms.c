#include "step/output/secret_forms.h"

#include "base/json.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

/* Shorter derived forms would mask ordinary text. */
enum { SHORTEST_DERIVED = 4 };

typedef struct Deriver {
    SecretForms *forms;
    size_t first; /* the forms from here on are checked for repeats */
    Arena *arena;
    Buffer text; /* the form being written */
} Deriver;

static void keep(Deriver *deriver, SecretForm form) {
    for (size_t i = deriver->first; i < deriver->forms->count; i++) {
        const SecretForm *known = &deriver->forms->items[i];
        if (known->length == form.length && memcmp(known->text, form.text, form.length) == 0)
            return;
    }
    form.text = arena_text(deriver->arena, form.text, form.length);
    VEC_PUSH(*deriver->forms, form);
}

static void keep_written(Deriver *deriver, SecretForm form) {
    form.text = deriver->text.data;
    form.length = deriver->text.length;
    if (form.length >= SHORTEST_DERIVED)
        keep(deriver, form);
    buffer_set_length(&deriver->text, 0);
}

/* The characters that the secret alone decides when `offset` bytes come before it. */
static void derive_base64(Deriver *deriver, const char *text, size_t length, size_t offset,
                          const char *last_two) {
    Buffer shifted = {0};
    buffer_add(&shifted, "\0\0", offset);
    buffer_add(&shifted, text, length);
    buffer_add_base64(&deriver->text, shifted.data, shifted.length);
    buffer_free(&shifted);
    /* A character holds six bits. Those at the ends that hold a neighbour's bits are cut off. */
    size_t bits = 8 * (offset + length);
    buffer_set_length(&deriver->text, bits / 6);
    buffer_drop_front(&deriver->text, length ? (8 * offset + 5) / 6 : bits / 6);
    for (char *digit = deriver->text.data; (digit = strpbrk(digit, "+/")); digit++)
        *digit = last_two[*digit == '/'];
    keep_written(
        deriver,
        (SecretForm){.is_base64 = true, .shares_first = offset > 0, .shares_last = bits % 6 != 0});
}

static void derive_percent(Deriver *deriver, const char *text, size_t length, const char *unescaped,
                           const char *digits, bool space_is_plus) {
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte && byte < 0x80 && (isalnum(byte) || strchr(unescaped, byte)))
            buffer_add_char(&deriver->text, text[i]);
        else if (byte == ' ' && space_is_plus)
            buffer_add_char(&deriver->text, '+');
        else
            buffer_add(&deriver->text, (char[]){'%', digits[byte >> 4], digits[byte & 15]}, 3);
    }
    keep_written(deriver, (SecretForm){0});
}

/* Some JSON writers also escape all that is not ASCII, and some of those the slash too. */
static void derive_ascii_json(Deriver *deriver, const char *json, size_t length,
                              bool escapes_slash) {
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        size_t size = utf8_decode(json + at, length - at, &code);
        if (code > 0xFFFF)
            buffer_format(&deriver->text, "\\u%04x\\u%04x", 0xD7C0 + (code >> 10),
                          0xDC00 + (code & 0x3FF));
        else if (code >= 0x80)
            buffer_format(&deriver->text, "\\u%04x", code);
        else if (code == '/' && escapes_slash)
            buffer_add_text(&deriver->text, "\\/");
        else
            buffer_add_char(&deriver->text, json[at]);
        at += size ? size : 1;
    }
    keep_written(deriver, (SecretForm){0});
}

static void derive_json(Deriver *deriver, const char *text, size_t length) {
    Buffer quoted = {0};
    json_write_text(&quoted, text, length);
    /* Kept however short: messages quote values this way. */
    keep(deriver, (SecretForm){.text = quoted.data + 1, .length = quoted.length - 2});
    derive_ascii_json(deriver, quoted.data + 1, quoted.length - 2, false);
    derive_ascii_json(deriver, quoted.data + 1, quoted.length - 2, true);
    buffer_free(&quoted);
}

static void derive_all(Deriver *deriver, const char *text, size_t length) {
    /* URL encoders disagree on the punctuation that they leave alone. */
    static const char *const unescaped[] = {"-._~", "-._~/", "-._~!*'()", "-._*"};
    keep(deriver, (SecretForm){.text = text, .length = length});
    derive_json(deriver, text, length);
    for (size_t i = 0; i < 2 * COUNT_OF(unescaped); i++) {
        derive_percent(deriver, text, length, unescaped[i / 2], "0123456789ABCDEF", i % 2);
        derive_percent(deriver, text, length, unescaped[i / 2], "0123456789abcdef", i % 2);
    }
    for (size_t offset = 0; offset < 3; offset++) {
        derive_base64(deriver, text, length, offset, "+/");
        derive_base64(deriver, text, length, offset, "-_");
    }
}

static void derive_lines(Deriver *deriver, const char *text, size_t length) {
    for (size_t at = 0; at < length;) {
        const char *newline = memchr(text + at, '\n', length - at);
        size_t next = newline ? (size_t)(newline - text) + 1 : length;
        size_t size = text_trim_newlines(text + at, next - at);
        for (; size && (text[at] == ' ' || text[at] == '\t'); size--)
            at++;
        deriver->first = deriver->forms->count;
        if (size >= SHORTEST_DERIVED) {
            keep(deriver, (SecretForm){.text = text + at, .length = size});
            derive_json(deriver, text + at, size);
        }
        at = next;
    }
}

void secret_forms_add(SecretForms *forms, Arena *arena, const char *text, size_t length) {
    Deriver deriver = {.forms = forms, .first = forms->count, .arena = arena};
    size_t trimmed = text_trim_newlines(text, length);
    derive_all(&deriver, text, length);
    if (trimmed && trimmed < length)
        derive_all(&deriver, text, trimmed);
    if (memchr(text, '\n', trimmed))
        derive_lines(&deriver, text, trimmed);
    buffer_free(&deriver.text);
}
