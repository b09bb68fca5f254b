#include "step/output/excerpt.h"

#include "base/json.h"
#include "base/text.h"
#include "scenario/keys/matchers.h"
#include "step/output/diff.h"

#include <inttypes.h>
#include <string.h>

enum { COMPARED_EACH_END = 1024, LONGEST_CHARACTER = 4 };

void output_add(Output *output, const char *data, size_t length) {
    output->total += length;
    size_t room = output->limit - output->head.length;
    size_t taken = length < room ? length : room;
    if (taken)
        buffer_add(&output->head, data, taken);
    if (taken == length)
        return;
    buffer_add(&output->tail, data + taken, length - taken);
    if (output->tail.length > (size_t)2 * OUTPUT_TAIL)
        buffer_drop_front(&output->tail, output->tail.length - OUTPUT_TAIL);
}

void output_free(Output *output) {
    buffer_free(&output->head);
    buffer_free(&output->tail);
    output->total = 0;
}

/* Moves the text to the arena, with U+FFFD for each NUL. */
static const char *finish_text(Buffer *text, Arena *arena) {
    if (!memchr(buffer_text(text), '\0', text->length))
        return buffer_finish(text, arena);
    Buffer clean = {0};
    for (size_t at = 0; at < text->length; at++) {
        size_t length = strlen(text->data + at);
        buffer_add(&clean, text->data + at, length);
        at += length;
        if (at < text->length)
            buffer_add_text(&clean, "\xEF\xBF\xBD");
    }
    buffer_free(text);
    return buffer_finish(&clean, arena);
}

static bool is_inside_character(const Buffer *text, size_t at) {
    return at < text->length && (text->data[at] & 0xC0) == 0x80;
}

/* `head` starts and `tail` ends a text of `total` bytes; each is at least `each_end` long. */
static void write_ends(Buffer *out, const Secrets *secrets, const Buffer *head, const Buffer *tail,
                       uint64_t total, size_t each_end) {
    size_t to = each_end;
    size_t from = tail->length - each_end;
    for (int i = 1; i < LONGEST_CHARACTER; i++) {
        to -= to && is_inside_character(head, to);
        from += is_inside_character(tail, from);
    }
    secrets_mask_range(secrets, head->data, head->length, 0, to, out);
    buffer_format(out, "%s[... %" PRIu64 " bytes left out ...]\n",
                  to && head->data[to - 1] != '\n' ? "\n" : "", total - to - (tail->length - from));
    secrets_mask_range(secrets, tail->data, tail->length, from, tail->length, out);
}

const char *excerpt_text(Arena *arena, const Secrets *secrets, const char *text, size_t length,
                         size_t each_end) {
    if (!length)
        return NULL;
    Buffer out = {0};
    const Buffer whole = {.data = (char *)text, .length = length};
    if (length <= 2 * each_end)
        secrets_mask_range(secrets, text, length, 0, length, &out);
    else
        write_ends(&out, secrets, &whole, &whole, length, each_end);
    return finish_text(&out, arena);
}

const char *excerpt_output(Arena *arena, const Secrets *secrets, const Output *output,
                           size_t each_end) {
    const Buffer *head = &output->head;
    const Buffer *tail = &output->tail;
    if (!tail->length)
        return excerpt_text(arena, secrets, head->data, head->length, each_end);
    Buffer text = {0};
    if (output->total > head->length + tail->length) {
        /* A secret that reaches from an end into the lost middle could not be recognised. */
        bool is_safe = secrets_longest(secrets) <= OUTPUT_TAIL - each_end;
        write_ends(&text, secrets, head, tail, output->total, is_safe ? each_end : 0);
        return finish_text(&text, arena);
    }
    buffer_add(&text, head->data, head->length);
    buffer_add(&text, tail->data, tail->length);
    const char *excerpt = excerpt_text(arena, secrets, text.data, text.length, each_end);
    buffer_free(&text);
    return excerpt;
}

/* The whole value as masked text. */
static const char *mask_value(Arena *scratch, const Secrets *secrets, const Value *value) {
    if (value->kind == VALUE_NULL)
        return "null";
    Buffer json = {0}, masked = {0};
    if (!value_is_scalar(value))
        json_write(&json, value);
    size_t length = json.data ? json.length : value->length;
    secrets_mask_range(secrets, json.data ? json.data : value->text, length, 0, length, &masked);
    buffer_free(&json);
    return finish_text(&masked, scratch);
}

static bool has_several_lines(const char *text) {
    return memchr(text, '\n', text_trim_newlines(text, strlen(text))) != NULL;
}

#define AS_WORDING(name, operand, help, test, sight, wording) {name, wording},
static const struct { const char *name, *wording; } matchers[] = {MATCHERS(AS_WORDING)};

void excerpt_write_relation(Buffer *out, const char *relation) {
    while (relation && *relation) {
        size_t length = strcspn(relation, " ");
        for (size_t i = 0; i < COUNT_OF(matchers); i++)
            if (strlen(matchers[i].name) == length && text_starts_with(relation, matchers[i].name))
                buffer_add_text(out, matchers[i].wording);
        relation += length + (relation[length] == ' ');
    }
}

static const char *show(Arena *arena, const char *relation, const Value *value,
                        const char *masked) {
    Buffer shown = {0};
    excerpt_write_relation(&shown, relation);
    if (value->kind == VALUE_TEXT && !has_several_lines(masked))
        json_write_text(&shown, masked, strlen(masked));
    else
        buffer_add_text(&shown, masked);
    const char *excerpt = excerpt_text(arena, NULL, shown.data, shown.length, COMPARED_EACH_END);
    buffer_free(&shown);
    return excerpt;
}

static const char *show_diff(Arena *arena, const char *expected, const char *actual) {
    if (!has_several_lines(expected) && !has_several_lines(actual))
        return NULL;
    Buffer diff = {0};
    diff_write(&diff, expected, actual);
    return diff.length ? buffer_finish(&diff, arena) : NULL;
}

Comparison excerpt_comparison(Arena *arena, const Secrets *secrets, const Fault *fault) {
    Arena scratch = {0};
    const char *expected = fault->expected ? mask_value(&scratch, secrets, fault->expected) : NULL;
    const char *actual = fault->actual ? mask_value(&scratch, secrets, fault->actual) : NULL;
    Comparison comparison = {0};
    if (expected)
        comparison.expected = show(arena, fault->relation, fault->expected, expected);
    if (actual)
        comparison.actual = show(arena, NULL, fault->actual, actual);
    if (expected && actual && text_equal(fault->relation, "equals"))
        comparison.diff = show_diff(arena, expected, actual);
    arena_free(&scratch);
    return comparison;
}
