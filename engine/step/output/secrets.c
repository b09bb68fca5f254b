#include "step/output/secrets.h"

#include "base/regex.h"
#include "step/output/secret_forms.h"

#include <ctype.h>
#include <string.h>

/* Encoders wrap base64 at 60, 64 or 76 columns. */
enum { NARROWEST_WRAP = 60, CONVINCING_LENGTH = 4 };

struct Secrets {
    Arena arena;
    ValueVec texts;
    SecretForms forms;
    VEC(size_t) form_ends; /* where the forms of each text end */
    size_t longest;
};

typedef VEC(Span) Hits;

Secrets *secrets_new(void) {
    return xcalloc(1, sizeof(Secrets));
}

void secrets_free(Secrets *secrets) {
    if (!secrets)
        return;
    VEC_FREE(secrets->texts);
    VEC_FREE(secrets->forms);
    VEC_FREE(secrets->form_ends);
    arena_free(&secrets->arena);
    free(secrets);
}

/* The most bytes that a form takes in output, with its shared characters and line breaks. */
static size_t reach_of(const SecretForm *form) {
    return form->length + (form->is_base64 ? 2 + 2 * (form->length / NARROWEST_WRAP + 2) : 0);
}

static void add_text(Secrets *secrets, const char *text, size_t length) {
    for (size_t i = 0; i < secrets->texts.count; i++) {
        const Value *known = secrets->texts.items[i];
        if (known->length == length && memcmp(known->text, text, length) == 0)
            return;
    }
    VEC_PUSH(secrets->texts, value_bytes(&secrets->arena, text, length));
    size_t first = secrets->forms.count;
    secret_forms_add(&secrets->forms, &secrets->arena, text, length);
    VEC_PUSH(secrets->form_ends, secrets->forms.count);
    for (size_t i = first; i < secrets->forms.count; i++)
        if (reach_of(&secrets->forms.items[i]) > secrets->longest)
            secrets->longest = reach_of(&secrets->forms.items[i]);
}

void secrets_add(Secrets *secrets, const Value *value) {
    if (!value || value->kind == VALUE_NULL || !value->length)
        return;
    if (value_is_scalar(value)) {
        add_text(secrets, value->text, value->length);
        return;
    }
    for (size_t i = 0; i < value->length; i++) {
        const Value *part = value->kind == VALUE_MAP ? value_at(value, i) : value->items[i];
        /* A PIN in a structure is a secret; a flag or a small count would mask ordinary text. */
        if (part->kind >= VALUE_TEXT ||
            (part->kind == VALUE_NUMBER && part->length >= CONVINCING_LENGTH))
            secrets_add(secrets, part);
    }
}

const Value *secrets_list(const Secrets *secrets, Arena *arena) {
    return value_copy(
        arena, value_collection(arena, VALUE_LIST, secrets->texts.items, secrets->texts.count));
}

size_t secrets_longest(const Secrets *secrets) {
    return secrets ? secrets->longest : 0;
}

static bool is_line_break(char character) {
    return character == '\n' || character == '\r';
}

static bool is_base64_digit(char character) {
    return character && (isalnum((unsigned char)character) || strchr("+/-_", character));
}

static size_t end_of(Span span) {
    return span.start + span.length;
}

/* Joins the hit to the last one if it starts inside it. */
static void add_hit(Hits *hits, Span hit) {
    Span *last = hits->count ? &VEC_LAST(*hits) : NULL;
    if (!last || hit.start < last->start || hit.start >= end_of(*last))
        VEC_PUSH(*hits, hit);
    else if (end_of(hit) > end_of(*last))
        last->length = end_of(hit) - last->start;
}

static int compare_starts(const void *left, const void *right) {
    size_t left_start = ((const Span *)left)->start;
    size_t right_start = ((const Span *)right)->start;
    return (left_start > right_start) - (left_start < right_start);
}

static void sort_and_join(Hits *hits) {
    size_t count = hits->count;
    if (count < 2)
        return;
    qsort(hits->items, count, sizeof(Span), compare_starts);
    hits->count = 0;
    for (size_t i = 0; i < count; i++)
        add_hit(hits, hits->items[i]);
}

static void search(const Secrets *secrets, bool is_base64, const char *text, size_t length,
                   Hits *hits) {
    for (size_t i = 0; i < secrets->forms.count; i++) {
        const SecretForm *form = &secrets->forms.items[i];
        if (form->is_base64 != is_base64)
            continue;
        for (const char *at = text;
             (at = memmem(at, length - (size_t)(at - text), form->text, form->length)); at++) {
            size_t start = (size_t)(at - text);
            size_t end = start + form->length;
            start -= form->shares_first && start && is_base64_digit(text[start - 1]);
            end += form->shares_last && end < length && is_base64_digit(text[end]);
            add_hit(hits, (Span){start, end - start});
        }
    }
}

/* Turns sorted hits in the text less its line breaks into hits in the text. */
static void restore_line_breaks(const char *text, Hits *hits) {
    size_t at = 0;
    size_t seen = 0;
    for (size_t i = 0; i < hits->count; i++) {
        Span joined = hits->items[i];
        for (; seen < joined.start || is_line_break(text[at]); at++)
            seen += !is_line_break(text[at]);
        size_t start = at;
        for (; seen < end_of(joined); at++)
            seen += !is_line_break(text[at]);
        hits->items[i] = (Span){start, at - start};
    }
}

/* In order, and none overlapping. */
static Hits find_hits(const Secrets *secrets, const char *text, size_t length) {
    Hits hits = {0};
    char *joined = xmalloc(length + 1);
    size_t joined_length = 0;
    for (size_t i = 0; i < length; i++) {
        joined[joined_length] = text[i];
        joined_length += !is_line_break(text[i]);
    }
    search(secrets, true, joined, joined_length, &hits);
    free(joined);
    sort_and_join(&hits);
    restore_line_breaks(text, &hits);
    search(secrets, false, text, length, &hits);
    sort_and_join(&hits);
    return hits;
}

static bool are_in_text(const Secrets *secrets, const Buffer *text) {
    Hits hits = find_hits(secrets, buffer_text(text), text->length);
    bool is_found = hits.count > 0;
    VEC_FREE(hits);
    return is_found;
}

/* The scalars as they are, since JSON would change bytes that are not UTF-8. */
static void write_scalars(Buffer *out, const Value *value) {
    if (value_is_scalar(value)) {
        buffer_add(out, value->text, (size_t)value->length + 1);
        return;
    }
    for (size_t i = 0; i < value_slot_count(value); i++)
        write_scalars(out, value->items[i]);
}

bool secrets_are_in(const Secrets *secrets, const Value *value) {
    if (!secrets_longest(secrets))
        return false;
    Buffer text = {0};
    write_scalars(&text, value);
    bool is_found = are_in_text(secrets, &text);
    buffer_free(&text);
    return is_found;
}

const Value *secrets_list_in(const Secrets *secrets, Arena *arena, const Value *value) {
    if (!secrets_longest(secrets))
        return NULL;
    Buffer text = {0};
    write_scalars(&text, value);
    ValueVec found = {0};
    for (size_t i = 0; i < secrets->texts.count; i++) {
        size_t first = i ? secrets->form_ends.items[i - 1] : 0;
        const Secrets one = {.forms = {.items = secrets->forms.items + first,
                                       .count = secrets->form_ends.items[i] - first}};
        if (are_in_text(&one, &text))
            VEC_PUSH(found, value_copy(arena, secrets->texts.items[i]));
    }
    buffer_free(&text);
    return found.count ? value_finish(arena, VALUE_LIST, &found) : NULL;
}

static size_t back_from(size_t position, size_t distance) {
    return position > distance ? position - distance : 0;
}

void secrets_mask_range(const Secrets *secrets, const char *text, size_t length, size_t from,
                        size_t to, Buffer *out) {
    size_t reach = secrets_longest(secrets);
    if (reach && from < to) {
        size_t window = back_from(from, reach);
        size_t window_end = length - to > reach ? to + reach : length;
        Hits hits = find_hits(secrets, text + window, window_end - window);
        for (size_t i = 0; i < hits.count; i++) {
            Span hit = {window + hits.items[i].start, hits.items[i].length};
            if (end_of(hit) <= from || hit.start >= to)
                continue;
            buffer_add(out, text + from, back_from(hit.start, from));
            buffer_add_text(out, "***");
            from = end_of(hit);
        }
        VEC_FREE(hits);
    }
    if (from < to)
        buffer_add(out, text + from, to - from);
}

const char *secrets_mask(const Secrets *secrets, Arena *arena, const char *text) {
    if (!text || !secrets_longest(secrets))
        return arena_strdup(arena, text);
    Buffer masked = {0};
    size_t length = strlen(text);
    secrets_mask_range(secrets, text, length, 0, length, &masked);
    return buffer_finish(&masked, arena);
}

static bool ends_wrapped_line(const char *text, size_t line_break) {
    size_t width = 0;
    while (width < NARROWEST_WRAP && width < line_break &&
           is_base64_digit(text[line_break - width - 1]))
        width++;
    return width == NARROWEST_WRAP;
}

/* Whether the text from `start` to its end could grow into the form. An ordinary line that happens
 * to end in a base64 form's first letters is not held up. */
static bool could_grow_into(const SecretForm *form, const char *text, size_t start, size_t length) {
    size_t matched = 0;
    for (size_t at = start; at < length; at++) {
        if (form->is_base64 && matched && is_line_break(text[at])) {
            if (matched < CONVINCING_LENGTH && !is_line_break(text[at - 1]) &&
                !ends_wrapped_line(text, at))
                return false;
        } else if (matched == form->length || text[at] != form->text[matched++]) {
            return false;
        }
    }
    return matched < form->length || form->shares_last;
}

/* How much of a stream's pending text can be let go. A last letter is not held merely because it
 * might be a base64 form's shared first character: that would stall every prompt, to hide at most
 * four bits. */
static size_t settled_length(const Secrets *secrets, const char *text, size_t length) {
    size_t settled = length;
    for (size_t i = 0; i < secrets->forms.count; i++) {
        const SecretForm *form = &secrets->forms.items[i];
        for (size_t start = back_from(length, reach_of(form)); start < settled; start++)
            if (could_grow_into(form, text, start, length))
                settled = start - (form->shares_first && start && is_base64_digit(text[start - 1]));
    }
    if (settled == length)
        return length;
    /* A whole secret that reaches into the held end is held with it. */
    size_t window = back_from(settled, secrets->longest);
    Hits hits = find_hits(secrets, text + window, length - window);
    for (size_t i = 0; i < hits.count; i++)
        if (window + hits.items[i].start < settled && window + end_of(hits.items[i]) > settled)
            settled = window + hits.items[i].start;
    VEC_FREE(hits);
    return settled;
}

void secrets_mask_stream(const Secrets *secrets, SecretStream *stream, bool is_last, Buffer *out) {
    const char *text = buffer_text(&stream->text);
    size_t length = stream->text.length;
    size_t settled =
        is_last || !secrets_longest(secrets) ? length : settled_length(secrets, text, length);
    settled = settled > stream->passed ? settled : stream->passed;
    secrets_mask_range(secrets, text, length, stream->passed, settled, out);
    /* Enough stays to tell whether the line that is being written is wrapped base64. */
    size_t dropped = back_from(settled, NARROWEST_WRAP);
    buffer_drop_front(&stream->text, dropped);
    stream->passed = settled - dropped;
}
