#include "scenario/text/mapping.h"

#include <string.h>

/* Up to this many keys, comparing each pair is cheaper than hashing. */
enum { FEW_KEYS = 8 };

static bool is_merge_key(const Value *key) {
    return key->style == VALUE_PLAIN && key->length == 2 && strcmp(key->text, "<<") == 0;
}

/* Records a key in `seen`; returns the same key's earlier use, or NULL. */
static const Value *remember_key(Map *seen, const Value *key) {
    void **slot = map_slot(seen, key->text);
    const Value *first = *slot;
    if (!first)
        *slot = (void *)key;
    return first;
}

static const Value *find_key(const Value *const *items, size_t count, const Value *key) {
    for (size_t i = 0; i < count; i += 2)
        if (items[i]->length == key->length && strcmp(items[i]->text, key->text) == 0)
            return items[i];
    return NULL;
}

/* Reports and removes the entries with a repeated or unfit key; returns the items left. */
static size_t drop_bad_keys(const Reader *reader, const Value **items, size_t count) {
    Map seen = {0};
    bool hashed = count / 2 > FEW_KEYS;
    if (hashed)
        map_reserve(&seen, count / 2);
    size_t kept = 0;
    for (size_t i = 0; i < count; i += 2) {
        const Value *key = items[i];
        size_t ahead = i + 2 * (size_t)MAP_LEAD;
        if (ahead < count && value_is_scalar(items[ahead]))
            map_expect(&seen, items[ahead]->text);
        if (!value_is_scalar(key)) {
            READER_ERROR(reader, key, "a key must be text, not %s", value_describe(key));
            continue;
        }
        const Value *first = hashed ? remember_key(&seen, key) : find_key(items, kept, key);
        if (first) {
            report_duplicate_key(reader, key, first);
            continue;
        }
        items[kept++] = key;
        items[kept++] = items[i + 1];
    }
    map_free(&seen);
    return kept;
}

static void merge_mapping(const Reader *reader, const Value *from, Map *seen, ValueVec *entries) {
    if (from->kind != VALUE_MAP) {
        READER_ERROR(reader, from, "'<<' merges mappings, not %s", value_describe(from));
        return;
    }
    for (size_t i = 0; i < from->length; i++) {
        if (remember_key(seen, value_key_at(from, i)))
            continue;
        VEC_PUSH(*entries, value_key_at(from, i));
        VEC_PUSH(*entries, value_at(from, i));
    }
}

/* Merged entries take the place of the `<<`. Own keys win, then earlier mappings. */
static Value *merged_mapping(const Reader *reader, const Value *const *items, size_t count) {
    Map seen = {0};
    ValueVec entries = {0};
    for (size_t i = 0; i < count; i += 2)
        remember_key(&seen, items[i]);
    for (size_t i = 0; i < count; i += 2) {
        const Value *value = items[i + 1];
        if (!is_merge_key(items[i])) {
            VEC_PUSH(entries, items[i]);
            VEC_PUSH(entries, value);
        } else if (value->kind == VALUE_LIST) {
            for (size_t j = 0; j < value->length; j++)
                merge_mapping(reader, value->items[j], &seen, &entries);
        } else {
            merge_mapping(reader, value, &seen, &entries);
        }
    }
    Value *map = value_collection(reader->arena, VALUE_MAP, entries.items, entries.count);
    VEC_FREE(entries);
    map_free(&seen);
    return map;
}

Value *mapping_build(const Reader *reader, const Value **items, size_t count) {
    count = drop_bad_keys(reader, items, count);
    for (size_t i = 0; i < count; i += 2)
        if (is_merge_key(items[i]))
            return merged_mapping(reader, items, count);
    return value_collection(reader->arena, VALUE_MAP, items, count);
}
