/* The table's functions for reading and making values. */
#include "base/json.h"
#include "plugin/host.h"

#include <string.h>

_Static_assert((int)INSDOG_NULL == VALUE_NULL && (int)INSDOG_MAP == VALUE_MAP,
               "kinds are passed as they are");

/* A list or mapping that a plugin is filling. */
typedef struct Growing {
    Value value;
    size_t capacity;
} Growing;

static int kind(const insdog_value *value) {
    return from_plugin(value)->kind;
}

static const char *json(const insdog_value *value) {
    Buffer out = {0};
    json_write(&out, from_plugin(value));
    return buffer_finish(&out, &host.arena);
}

static const char *text(const insdog_value *value) {
    if (!value)
        return NULL;
    return value_is_scalar(from_plugin(value)) ? from_plugin(value)->text : json(value);
}

static size_t length(const insdog_value *value) {
    return value ? from_plugin(value)->length : 0;
}

static const insdog_value *item(const insdog_value *list_or_map, size_t index) {
    const Value *value = from_plugin(list_or_map);
    if (value_is_scalar(value) || index >= value->length)
        return NULL;
    return to_plugin(value->kind == VALUE_MAP ? value_at(value, index) : value->items[index]);
}

static const char *key(const insdog_value *map, size_t index) {
    const Value *value = from_plugin(map);
    return value->kind == VALUE_MAP && index < value->length ? value_key_at(value, index)->text
                                                             : NULL;
}

static const insdog_value *get(const insdog_value *map, const char *name) {
    return to_plugin(value_get(from_plugin(map), name));
}

static int boolean(const insdog_value *value, int fallback) {
    bool truth = fallback;
    if (value && !value_to_bool(from_plugin(value), &truth))
        host_fail("'%s' is neither true nor false", text(value));
    return truth;
}

static int64_t integer(const insdog_value *value, int64_t fallback) {
    int64_t number = 0;
    if (value && value_to_integer(from_plugin(value), &number))
        return number;
    if (value)
        host_fail("'%s' is not a whole number", text(value));
    return fallback;
}

static int64_t milliseconds(const insdog_value *duration, int64_t fallback) {
    Micros time = 0;
    if (duration && duration_parse(text(duration), &time))
        return (time + MILLISECOND - 1) / MILLISECOND;
    if (duration)
        host_fail("'%s' is not a duration such as 500ms, 30s or 1h30m", text(duration));
    return fallback;
}

static const insdog_value *make_bytes(const void *data, size_t size) {
    if (size <= (size_t)WIRE_LIMIT_MIB << 20)
        return to_plugin(value_bytes(&host.arena, size ? data : "", size));
    host_fail("a value is larger than the limit of %d MiB", WIRE_LIMIT_MIB);
    return to_plugin(value_null());
}

static const insdog_value *make_text(const char *content) {
    return content ? make_bytes(content, strlen(content)) : to_plugin(value_null());
}

static const insdog_value *make_integer(int64_t number) {
    return to_plugin(value_integer(&host.arena, number));
}

static const insdog_value *parse_json(const char *content, size_t size) {
    Buffer error = {0};
    const Value *value = json_parse(&host.arena, content ? content : "", size, &error);
    buffer_free(&error);
    return to_plugin(value);
}

static insdog_value *make_collection(ValueKind of_kind) {
    Growing *growing = ARENA_NEW(&host.arena, Growing);
    growing->value.kind = (uint8_t)of_kind;
    return (insdog_value *)growing;
}

static insdog_value *make_list(void) {
    return make_collection(VALUE_LIST);
}

static insdog_value *make_map(void) {
    return make_collection(VALUE_MAP);
}

static void grow(Growing *growing, const Value *const *added, size_t width) {
    size_t used = growing->value.length * width;
    const Value **items = (const Value **)growing->value.items;
    if (!items || used + width > growing->capacity) {
        growing->capacity = used ? 2 * used : 8;
        const Value **larger = ARENA_ARRAY(&host.arena, const Value *, growing->capacity);
        if (items)
            memcpy(larger, items, used * sizeof(const Value *));
        growing->value.items = items = larger;
    }
    for (size_t i = 0; i < width; i++)
        items[used + i] = added[i];
    growing->value.length++;
}

static void append(insdog_value *list, const insdog_value *added) {
    if (kind(list) == INSDOG_LIST)
        grow((Growing *)list, (const Value *[]){from_plugin(added)}, 1);
    else
        host_fail("the plugin appends to something that is not a list");
}

static void put(insdog_value *map, const char *name, const insdog_value *value) {
    if (kind(map) == INSDOG_MAP && name)
        grow((Growing *)map, (const Value *[]){value_text(&host.arena, name), from_plugin(value)},
             2);
    else
        host_fail("the plugin puts an entry without a mapping or a key");
}

char *host_vformat(const char *pattern, va_list arguments) {
    Buffer out = {0};
    buffer_vformat(&out, pattern, arguments);
    return buffer_finish(&out, &host.arena);
}

static const char *format(const char *pattern, ...) PRINTF_LIKE(1, 2);
static const char *format(const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *formatted = host_vformat(pattern, arguments);
    va_end(arguments);
    return formatted;
}

static void *allocate(size_t size) {
    size_t alignment = _Alignof(max_align_t);
    char *block = arena_alloc(&host.arena, size + alignment);
    return block + (alignment - (uintptr_t)block % alignment) % alignment;
}

void host_offer_values(insdog_host *table) {
    table->kind = kind;
    table->text = text;
    table->json = json;
    table->length = length;
    table->item = item;
    table->key = key;
    table->get = get;
    table->boolean = boolean;
    table->integer = integer;
    table->milliseconds = milliseconds;
    table->make_text = make_text;
    table->make_bytes = make_bytes;
    table->make_integer = make_integer;
    table->parse_json = parse_json;
    table->make_list = make_list;
    table->make_map = make_map;
    table->append = append;
    table->put = put;
    table->format = format;
    table->allocate = allocate;
}
