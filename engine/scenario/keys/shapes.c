#include "scenario/keys/shapes.h"

#include "base/map.h"
#include "scenario/keys/keys.h"

#include <ctype.h>
#include <string.h>

bool is_template(const Value *value) {
    return value_is_scalar(value) && strstr(value->text, "${");
}

void report_wrong_type(const Reader *reader, Entry entry, const char *wanted) {
    const Value *value = entry.value;
    if (!value_is_scalar(value))
        READER_ERROR(reader, value, "'%s' must be %s, not %s", entry.key->text, wanted,
                     value->length ? value_describe(value) : "an empty collection");
    else if (value->length == 0)
        READER_ERROR(reader, value, "'%s' must be %s, but is empty", entry.key->text, wanted);
    else
        READER_ERROR(reader, value, "'%s' must be %s, not '%.80s'", entry.key->text, wanted,
                     value->text);
}

static bool is_absent(Entry entry) {
    return !entry.value || value_is_blank(entry.value);
}

const char *read_text(const Reader *reader, Entry entry) {
    if (is_absent(entry))
        return NULL;
    if (value_is_scalar(entry.value))
        return entry.value->text;
    report_wrong_type(reader, entry, "text");
    return NULL;
}

bool read_bool(const Reader *reader, Entry entry) {
    bool truth = false;
    if (entry.value && !value_to_bool(entry.value, &truth))
        report_wrong_type(reader, entry, "true or false");
    return truth;
}

/* For keys that are settled at load time, before any variable has a value. */
static void warn_of_template(const Reader *reader, const Value *key, const Value *value) {
    if (value && is_template(value))
        READER_WARNING(reader, value, "${...} is not expanded in '%s', so this is taken as written",
                       key->text);
}

const char *read_disabled(const Reader *reader, Entry entry) {
    warn_of_template(reader, entry.key, entry.value);
    bool truth = false;
    if (entry.value && value_to_bool(entry.value, &truth))
        return truth ? "" : NULL;
    return read_text(reader, entry);
}

static bool read_duration(const Reader *reader, Entry entry, Micros *duration) {
    if (!entry.value)
        return false;
    if (value_is_scalar(entry.value) && duration_parse(entry.value->text, duration))
        return true;
    report_wrong_type(reader, entry, "a duration such as 500ms, 30s or 1h30m");
    return false;
}

Micros read_time_limit(const Reader *reader, Entry entry) {
    Micros limit = 0;
    if (read_duration(reader, entry, &limit) && limit <= 0)
        report_wrong_type(reader, entry, "longer than zero");
    return limit;
}

static int32_t read_attempts(const Reader *reader, Entry entry) {
    int64_t times = 0;
    if (value_to_integer(entry.value, &times) && times >= 0 && times < INT32_MAX)
        return (int32_t)times;
    report_wrong_type(reader, entry, "a whole number of further attempts");
    return 0;
}

#define RETRY_KEYS(KEY)                                                                            \
    KEY(RETRY_TIMES, "times", "count", "Further attempts")                                         \
    KEY(RETRY_INTERVAL, "interval", "duration", "The pause between attempts")
enum { RETRY_KEYS(KEY_AS_INDEX) RETRY_KEY_COUNT };
const KeyTable retry_keys = KEY_TABLE("'retry'", RETRY_KEYS);

Retry read_retry(const Reader *reader, Entry entry) {
    Retry retry = {0};
    if (!entry.value)
        return retry;
    if (entry.value->kind != VALUE_MAP)
        return (Retry){.times = read_attempts(reader, entry)};
    Entry entries[RETRY_KEY_COUNT];
    bool understood = keys_match(reader, &retry_keys, entry.value, entries);
    if (entries[RETRY_TIMES].value)
        retry.times = read_attempts(reader, entries[RETRY_TIMES]);
    else if (understood)
        READER_ERROR(reader, entry.value, "'retry' needs 'times'");
    read_duration(reader, entries[RETRY_INTERVAL], &retry.interval);
    return retry;
}

const Value *read_mapping(const Reader *reader, Entry entry) {
    if (is_absent(entry))
        return NULL;
    if (entry.value->kind == VALUE_MAP)
        return entry.value;
    report_wrong_type(reader, entry, "a mapping");
    return NULL;
}

static void check_variable_name(const Reader *reader, const Value *name) {
    if (name->length == 0)
        READER_ERROR(reader, name, "a variable's name must not be empty");
    else if (strchr(name->text, '='))
        READER_ERROR(reader, name, "the variable name '%s' must not contain '='", name->text);
}

/* Takes its text, and a byte a collection, from `*room`; false if that runs out. */
static bool fits(const Value *value, size_t *room) {
    size_t size = value_is_scalar(value) ? value->length : 1;
    if (size > *room)
        return false;
    *room -= size;
    size_t count = value_is_scalar(value) ? 0 : value->length;
    for (size_t i = 0; i < count * (value->kind == VALUE_MAP ? 2 : 1); i++)
        if (!fits(value->items[i], room))
            return false;
    return true;
}

const Value *read_variables(const Reader *reader, Entry entry) {
    const Value *map = read_mapping(reader, entry);
    for (size_t i = 0; map && i < map->length; i++) {
        const Value *name = value_key_at(map, i);
        size_t room = (size_t)LIMIT_VARIABLE_MIB << 20;
        check_variable_name(reader, name);
        if (!fits(value_at(map, i), &room))
            READER_ERROR(reader, name, "the variable '%s' is larger than the limit of %d MiB",
                         name->text, LIMIT_VARIABLE_MIB);
    }
    return map;
}

static NameList keep_names(const Reader *reader, ValueVec *names) {
    const Value *list = value_finish(reader->arena, VALUE_LIST, names);
    return (NameList){list->items, list->length};
}

/* A part of a scalar, placed as exactly as the scalar's style allows. */
static const Value *name_within(const Reader *reader, const Value *whole, const char *start,
                                size_t length, uint32_t characters_before) {
    Value *name = value_scalar(reader->arena, VALUE_TEXT, start, length);
    name->line = whole->line;
    name->column = whole->column;
    if (whole->style != VALUE_BLOCK)
        name->column += characters_before + (whole->style == VALUE_QUOTED);
    return name;
}

static NameList split_names(const Reader *reader, const Value *whole, const char *separators) {
    ValueVec names = {0};
    const char *counted = whole->text;
    uint32_t characters = 0;
    for (const char *start = whole->text; *start;) {
        if (isspace((unsigned char)*start) || strchr(separators, *start)) {
            start++;
            continue;
        }
        if (reader->added_nodes && !reader_count_nodes(reader, whole, reader->added_nodes, 1))
            break;
        size_t length = strcspn(start, separators);
        while (isspace((unsigned char)start[length - 1]))
            length--;
        for (; counted < start; counted++)
            characters += ((unsigned char)*counted & 0xC0) != 0x80;
        VEC_PUSH(names, name_within(reader, whole, start, length, characters));
        start += length;
    }
    return keep_names(reader, &names);
}

static bool is_name(const Value *value) {
    return value_is_scalar(value) && value->length > 0;
}

static NameList listed_names(const Reader *reader, Entry entry) {
    const Value *list = entry.value;
    size_t good = 0;
    while (good < list->length && is_name(list->items[good]))
        good++;
    if (good == list->length)
        return (NameList){list->items, list->length};
    ValueVec names = {0};
    for (size_t i = 0; i < list->length; i++) {
        const Value *item = list->items[i];
        if (is_name(item))
            VEC_PUSH(names, item);
        else
            READER_ERROR(reader, item, "an item of '%s' must be a name, not %s", entry.key->text,
                         value_is_scalar(item) ? "empty" : value_describe(item));
    }
    return keep_names(reader, &names);
}

NameList read_names(const Reader *reader, Entry entry, const char *separators) {
    const Value *value = entry.value;
    if (is_absent(entry))
        return (NameList){0};
    if (value->kind == VALUE_LIST)
        return listed_names(reader, entry);
    if (value->kind == VALUE_MAP) {
        report_wrong_type(reader, entry, "a name or a list of names");
        return (NameList){0};
    }
    if (*separators && (value->style != VALUE_PLAIN || strpbrk(value->text, separators)))
        return split_names(reader, value, separators);
    const Value **only = ARENA_NEW(reader->arena, const Value *);
    *only = value;
    return (NameList){only, value->length > 0};
}

NameList read_literal_names(const Reader *reader, Entry entry, const char *separators) {
    NameList names = read_names(reader, entry, separators);
    for (size_t i = 0; i < names.count; i++)
        warn_of_template(reader, entry.key, names.items[i]);
    return names;
}

NameList read_variable_names(const Reader *reader, Entry entry) {
    NameList names = read_literal_names(reader, entry, ",");
    for (size_t i = 0; i < names.count; i++)
        check_variable_name(reader, names.items[i]);
    return names;
}

/* Whether `${name}` reads the variable of that name, and is no path, default or function. */
static bool is_plain_name(const char *name) {
    for (; *name; name++)
        if ((unsigned char)*name < 0x80 && !isalnum((unsigned char)*name) && !strchr("_-", *name))
            return false;
    return true;
}

static void add_variable(const Reader *reader, ValueVec *entries, Map *seen, const Value *name,
                         const Value *value) {
    void **mark = map_slot(seen, name->text);
    if (*mark) {
        READER_ERROR(reader, name, "'%s' is given twice", name->text);
        return;
    }
    *mark = seen;
    VEC_PUSH(*entries, name);
    VEC_PUSH(*entries, value);
}

static void add_item(const Reader *reader, Entry item, bool are_templates, ValueVec *entries,
                     Map *seen) {
    const Value *map = item.value->kind == VALUE_MAP ? read_variables(reader, item) : NULL;
    for (size_t i = 0; map && i < map->length; i++)
        add_variable(reader, entries, seen, value_key_at(map, i), value_at(map, i));
    if (item.value->kind == VALUE_MAP)
        return;
    if (!value_is_scalar(item.value) || value_is_blank(item.value) ||
        !is_plain_name(item.value->text)) {
        READER_ERROR(reader, item.value,
                     "an item of '%s' must be the plain name of a variable to pass on, such as "
                     "uid, or {NAME: VALUE}",
                     item.key->text);
        return;
    }
    const char *text =
        arena_format(reader->arena, are_templates ? "${%s}" : "%s", item.value->text);
    Value *reference = value_scalar(reader->arena, VALUE_TEXT, text, strlen(text));
    reference->line = item.value->line;
    reference->column = item.value->column;
    add_variable(reader, entries, seen, item.value, reference);
}

const Value *read_variables_or_names(const Reader *reader, Entry entry, bool are_templates) {
    if (!entry.value || entry.value->kind == VALUE_MAP || value_is_blank(entry.value))
        return read_variables(reader, entry);
    if (entry.value->kind != VALUE_LIST) {
        report_wrong_type(reader, entry, "a mapping, or a list of names such as [uid]");
        return NULL;
    }
    ValueVec entries = {0};
    Map seen = {0};
    for (size_t i = 0; i < entry.value->length; i++)
        add_item(reader, (Entry){entry.key, entry.value->items[i]}, are_templates, &entries, &seen);
    map_free(&seen);
    return value_finish(reader->arena, VALUE_MAP, &entries);
}
