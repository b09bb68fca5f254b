#include "step/check/mismatch.h"

#include "base/json.h"
#include "base/text.h"
#include "step/output/excerpt.h"
#include "step/value/path.h"

/* Longer values are described in a message, never shortened: it is masked only later. */
enum { LONGEST_QUOTED = 80 };

void mismatch_write_value(Buffer *out, const Value *value) {
    size_t start = out->length;
    if (value->length <= LONGEST_QUOTED) {
        json_write(out, value);
        if (out->length - start <= LONGEST_QUOTED)
            return;
        buffer_set_length(out, start);
    }
    buffer_format(out, "%s of %u %s%s", value_describe(value), value->length,
                  value_is_scalar(value) ? "byte" : "item", value->length == 1 ? "" : "s");
}

const char *mismatch_quote(Arena *arena, const Value *value) {
    Buffer out = {0};
    mismatch_write_value(&out, value);
    return buffer_finish(&out, arena);
}

const char *mismatch_explain(Arena *arena, const Target *target, const Fault *fault) {
    if (!target->value && text_equal(fault->relation, "exists"))
        return target->missing;
    Buffer out = {0};
    buffer_format(&out, "%s: expected ", target->path);
    excerpt_write_relation(&out, fault->relation);
    mismatch_write_value(&out, fault->expected);
    if (fault->actual) {
        buffer_add_text(&out, ", got ");
        mismatch_write_value(&out, fault->actual);
        if (text_equal(fault->relation, "equals") && fault->actual->kind != fault->expected->kind &&
            equality_holds((Equality){0}, fault->actual,
                           (Expected){fault->expected, fault->expected}))
            buffer_format(&out, " (the types differ: it is %s, not %s)",
                          value_describe(fault->actual), value_describe(fault->expected));
    }
    return buffer_finish(&out, arena);
}

enum { MOST_WRITTEN = 3 };

typedef struct Walk {
    Equality rules;
    Buffer *out; /* NULL if differences are only counted */
    Buffer path;
    size_t count;
} Walk;

/* Counts a difference, and starts its text with its path if it is to be written. */
static bool begin_difference(Walk *walk) {
    if (++walk->count > MOST_WRITTEN || !walk->out)
        return false;
    buffer_format(walk->out, "%s%s ", walk->count > 1 ? "; " : "", buffer_text(&walk->path));
    return true;
}

static void compare(Walk *walk, const Value *actual, Expected expected);

static void compare_mappings(Walk *walk, const Value *actual, Expected expected) {
    size_t start = walk->path.length;
    size_t shared = 0;
    for (size_t i = 0; i < expected.value->length; i++) {
        const Value *entry = equality_entry_like(actual, expected.value, i);
        path_write_key(&walk->path, value_key_at(expected.value, i));
        shared += entry != NULL;
        if (entry)
            compare(walk, entry, expected_part(expected, 2 * i + 1));
        else if (begin_difference(walk))
            buffer_add_text(walk->out, "is missing");
        buffer_set_length(&walk->path, start);
    }
    if (walk->rules.allows_more_keys || shared == actual->length)
        return;
    for (size_t i = 0; i < actual->length; i++) {
        if (equality_entry_like(expected.value, actual, i))
            continue;
        path_write_key(&walk->path, value_key_at(actual, i));
        if (begin_difference(walk))
            buffer_add_text(walk->out, "is not expected");
        buffer_set_length(&walk->path, start);
    }
}

static void compare_lists(Walk *walk, const Value *actual, Expected expected) {
    size_t start = walk->path.length;
    if (actual->length != expected.value->length && begin_difference(walk))
        buffer_format(walk->out, "has length %u, not %u", actual->length, expected.value->length);
    for (size_t i = 0; i < actual->length && i < expected.value->length; i++) {
        buffer_format(&walk->path, "[%zu]", i);
        compare(walk, actual->items[i], expected_part(expected, i));
        buffer_set_length(&walk->path, start);
    }
}

static void compare(Walk *walk, const Value *actual, Expected expected) {
    if (actual->kind == VALUE_MAP && expected.value->kind == VALUE_MAP) {
        compare_mappings(walk, actual, expected);
    } else if (actual->kind == VALUE_LIST && expected.value->kind == VALUE_LIST) {
        compare_lists(walk, actual, expected);
    } else if (!equality_holds(walk->rules, actual, expected) && begin_difference(walk)) {
        buffer_add_text(walk->out, "is ");
        mismatch_write_value(walk->out, actual);
        buffer_add_text(walk->out, ", not ");
        mismatch_write_value(walk->out, expected.value);
    }
}

static size_t walk_from(Walk walk, const char *root, const Value *actual, Expected expected) {
    buffer_add_text(&walk.path, root);
    compare(&walk, actual, expected);
    buffer_free(&walk.path);
    return walk.count;
}

size_t differences_count(Equality rules, const Value *actual, Expected expected) {
    return walk_from((Walk){.rules = rules}, "$", actual, expected);
}

void differences_write(Buffer *out, const char *root, Equality rules, const Value *actual,
                       Expected expected) {
    size_t count = walk_from((Walk){.rules = rules, .out = out}, root, actual, expected);
    if (count > MOST_WRITTEN)
        buffer_format(out, "; and %zu more", count - MOST_WRITTEN);
}
