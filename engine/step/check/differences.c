#include "step/check/differences.h"

#include "base/json.h"
#include "base/text.h"
#include "step/check/mismatch.h"

#include <ctype.h>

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

static void add_key(Buffer *path, const Value *key) {
    bool is_name = key->length > 0;
    for (size_t i = 0; i < key->length; i++)
        is_name &= isalnum((unsigned char)key->text[i]) || key->text[i] == '_';
    if (is_name) {
        buffer_format(path, ".%s", key->text);
        return;
    }
    buffer_add_text(path, "[");
    json_write_text(path, key->text, key->length);
    buffer_add_text(path, "]");
}

/* Keys mostly come in the same order, which spares a search. */
static const Value *entry_like(const Value *map, const Value *other, size_t index) {
    const char *key = value_key_at(other, index)->text;
    bool is_aligned = index < map->length && text_equal(value_key_at(map, index)->text, key);
    return is_aligned ? value_at(map, index) : value_get(map, key);
}

static void compare(Walk *walk, const Value *actual, Expected expected);

static void compare_mappings(Walk *walk, const Value *actual, Expected expected) {
    size_t start = walk->path.length;
    size_t shared = 0;
    for (size_t i = 0; i < expected.value->length; i++) {
        const Value *entry = entry_like(actual, expected.value, i);
        add_key(&walk->path, value_key_at(expected.value, i));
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
        if (entry_like(expected.value, actual, i))
            continue;
        add_key(&walk->path, value_key_at(actual, i));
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
