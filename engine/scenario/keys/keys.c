#include "scenario/keys/keys.h"

#include <string.h>
#include <strings.h>

size_t keys_find(const KeyTable *table, const char *key) {
    int initial = key[0] >= 'A' && key[0] <= 'Z' ? key[0] - 'A' + 'a' : key[0];
    for (size_t i = 0; i < table->count; i++) {
        const char *name = table->keys[i].name;
        if (name[0] == initial && text_same_key(name, key))
            return i;
    }
    return table->count;
}

const char *keys_nearest(const KeyTable *table, const char *key) {
    Suggestion suggestion = {.wanted = key};
    for (size_t i = 0; i < table->count; i++)
        suggestion_consider(&suggestion, table->keys[i].name);
    return suggestion.best;
}

static const char *unknown_key_advice(const Reader *reader, const KeyTable *table, const char *key,
                                      OtherKeys *others) {
    if (diagnostics_are_full(reader->diagnostics))
        return "";
    Suggestion suggestion = {.wanted = key};
    for (size_t i = 0; i < table->count; i++)
        suggestion_consider(&suggestion, table->keys[i].name);
    if (others)
        others->suggest(others, &suggestion);
    if (suggestion.best)
        return reader_hint(reader, suggestion.best);
    Buffer known = {0};
    for (size_t i = 0; i < table->count; i++)
        buffer_format(&known, "%s%s", i ? ", " : "; known keys: ", table->keys[i].name);
    if (others)
        buffer_add_text(&known, ", and the acts that `insdog plugins` lists");
    return buffer_finish(&known, reader->arena);
}

/* An anchor precedes its aliases, so a key from before the mapping came through `<<`. */
static bool is_merged(const Value *key, const Value *map) {
    return key->line < map->line || (key->line == map->line && key->column < map->column);
}

bool keys_match(const Reader *reader, const KeyTable *table, const Value *map, Entry *entries) {
    return keys_match_with(reader, table, map, entries, NULL);
}

bool keys_match_with(const Reader *reader, const KeyTable *table, const Value *map, Entry *entries,
                     OtherKeys *others) {
    memset(entries, 0, table->count * sizeof(Entry));
    if (!map || value_is_blank(map))
        return true;
    if (map->kind != VALUE_MAP) {
        READER_ERROR(reader, map, "%s must be a mapping, not %s", table->owner,
                     value_describe(map));
        return false;
    }
    bool understood = true;
    for (size_t i = 0; i < map->length; i++) {
        const Value *key = value_key_at(map, i);
        if (table->allows_extensions && strncasecmp(key->text, "x-", 2) == 0)
            continue;
        size_t index = keys_find(table, key->text);
        bool may_be_act = index == table->count || table->keys[index].yields_to_act;
        if (may_be_act && others && others->take(others, (Entry){key, value_at(map, i)}))
            continue;
        if (index == table->count) {
            READER_ERROR(reader, key, "unknown key '%s' in %s%s", key->text, table->owner,
                         unknown_key_advice(reader, table, key->text, others));
            understood = false;
            continue;
        }
        const Value *first = entries[index].key;
        if (first && is_merged(key, map))
            continue;
        if (first && !is_merged(first, map))
            report_duplicate_key(reader, key, first);
        else
            entries[index] = (Entry){key, value_at(map, i)};
    }
    return understood;
}
