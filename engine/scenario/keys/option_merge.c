#include "scenario/keys/option_merge.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

/* The mapping that is being merged. */
typedef struct Within {
    Arena *arena;
    const Act *act;     /* NULL if no key here is declared */
    const char *prefix; /* of the names of the options in it */
    unsigned flags;     /* of the option that it is */
} Within;

static const Declared *find_declared(Within within, const char *key) {
    for (size_t i = 0; within.act && i < within.act->options.count; i++) {
        const Declared *option = &within.act->options.items[i];
        if (text_starts_with(option->name, within.prefix) &&
            text_equal(option->name + strlen(within.prefix), key))
            return option;
    }
    return NULL;
}

static const Value *find_value(const Value *map, const char *key, unsigned flags) {
    for (size_t i = 0; (flags & INSDOG_ANY_CASE) && i < map->length; i++)
        if (strcasecmp(value_key_at(map, i)->text, key) == 0)
            return value_at(map, i);
    return value_get(map, key);
}

/* An empty text is a value like any other. */
static bool is_null(const Value *value) {
    return value_is_blank(value) && (value->kind == VALUE_NULL || value->length);
}

static bool removes(const Value *over, const Value *under) {
    return under && is_null(over) && !is_null(under);
}

/* The option that stands for the key's choice, or NULL if the key excludes nothing. */
static const Declared *choice_of(Within within, const char *key) {
    const Declared *option = find_declared(within, key);
    while (option && (option->flags & INSDOG_WITH_PREVIOUS) && option > within.act->options.items)
        option--;
    return option && (option->flags & (INSDOG_ONE_OF | INSDOG_ALTERNATIVE)) ? option : NULL;
}

static bool is_excluded(Within within, const char *key, const Value *under, const Value *over) {
    const Declared *choice = choice_of(within, key);
    for (size_t i = 0; choice && i < over->length; i++) {
        const char *given = value_key_at(over, i)->text;
        const Declared *other = choice_of(within, given);
        if (other && other != choice &&
            (other->flags & choice->flags & (INSDOG_ONE_OF | INSDOG_ALTERNATIVE)) &&
            !removes(value_at(over, i), value_get(under, given)))
            return true;
    }
    return false;
}

static Within enter(Within within, const char *key) {
    const Declared *option = find_declared(within, key);
    if (!option)
        return (Within){.arena = within.arena};
    return (Within){within.arena, within.act, arena_format(within.arena, "%s.", option->name),
                    option->flags};
}

static void add_entry(ValueVec *entries, const Value *key, const Value *value) {
    VEC_PUSH(*entries, key);
    VEC_PUSH(*entries, value);
}

static const Value *merge(Within within, const Value *under, const Value *over) {
    if (!under || under->kind != VALUE_MAP || over->kind != VALUE_MAP)
        return over;
    ValueVec entries = {0};
    for (size_t i = 0; i < over->length; i++) {
        const Value *key = value_key_at(over, i);
        const Value *fallback = find_value(under, key->text, within.flags);
        /* An act that gets its defaults apart may have further ones for a null to remove. */
        bool keeps_null =
            (within.flags & INSDOG_DEFAULT_APART) && !find_declared(within, key->text);
        if (keeps_null || !removes(value_at(over, i), fallback))
            add_entry(&entries, key, merge(enter(within, key->text), fallback, value_at(over, i)));
    }
    for (size_t i = 0; i < under->length; i++) {
        const Value *key = value_key_at(under, i);
        if (!find_value(over, key->text, within.flags) &&
            !is_excluded(within, key->text, under, over))
            add_entry(&entries, key, value_at(under, i));
    }
    Value *merged = value_collection(within.arena, VALUE_MAP, entries.items, entries.count);
    merged->line = over->line;
    merged->column = over->column;
    VEC_FREE(entries);
    return merged;
}

const Value *options_merge(Arena *arena, const Act *act, const Value *under, const Value *over) {
    return merge((Within){arena, act, "", 0}, under, over);
}

/* The entries of `map` whose keys `own` has, or else those whose keys it lacks. */
static const Value *part_of(Arena *arena, const Value *map, const Value *own, bool is_own) {
    ValueVec entries = {0};
    for (size_t i = 0; i < map->length; i++)
        if ((value_get(own, value_key_at(map, i)->text) != NULL) == is_own)
            add_entry(&entries, value_key_at(map, i), value_at(map, i));
    return value_finish(arena, VALUE_MAP, &entries);
}

const Value *options_set_apart(Arena *arena, const Act *act, const Value *merged,
                               const Value *defaults, const Value *own) {
    ValueVec kept = {0};
    ValueVec apart = {0};
    for (const Declared *option = act->options.items;
         option < act->options.items + act->options.count; option++) {
        const Value *value = value_get(merged, option->name);
        const Value *given = value_get(own, option->name);
        const Value *fallback = value_get(defaults, option->name);
        if (!(option->flags & INSDOG_DEFAULT_APART) || !fallback) {
            value_put(arena, &kept, option->name, value);
        } else if (value && given && given->kind == VALUE_MAP && fallback->kind == VALUE_MAP) {
            value_put(arena, &kept, option->name, part_of(arena, value, given, true));
            value_put(arena, &apart, option->name, part_of(arena, value, given, false));
        } else {
            value_put(arena, &kept, option->name, given ? value : NULL);
            if (value || (option->flags & INSDOG_SCALAR))
                value_put(arena, &apart, option->name, fallback);
        }
    }
    if (!apart.count) {
        VEC_FREE(kept);
        return merged;
    }
    value_put(arena, &kept, "defaults", value_finish(arena, VALUE_MAP, &apart));
    return value_finish(arena, VALUE_MAP, &kept);
}
