#include "base/json.h"

#include "base/text.h"

#include <jansson.h>
#include <string.h>

/* Jansson holds numbers as machine integers and doubles, which would round or refuse a 20-digit
 * id. So each number is set aside first, and Jansson sees its index instead. */
static void set_numbers_aside(Arena *arena, const char *text, size_t length, Buffer *rewritten,
                              ValueVec *numbers) {
    size_t copied = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] == '"') {
            for (at++; at < length && text[at] != '"'; at++)
                at += text[at] == '\\';
        } else if (text[at] == '-' || (text[at] >= '0' && text[at] <= '9')) {
            size_t end = at;
            while (end < length && text[end] && strchr("+-.eE0123456789", text[end]))
                end++;
            if (value_kind_of_plain(text + at, end - at) != VALUE_NUMBER)
                break; /* Jansson will say what is wrong with it */
            buffer_add(rewritten, text + copied, at - copied);
            buffer_format(rewritten, "%zu", numbers->count);
            VEC_PUSH(*numbers, value_scalar(arena, VALUE_NUMBER, text + at, end - at));
            copied = end;
            at = end - 1;
        }
    }
    buffer_add(rewritten, text + copied, length - copied);
}

static const Value *convert(Arena *arena, json_t *json, const ValueVec *numbers, int room);

static const Value *convert_collection(Arena *arena, json_t *json, const ValueVec *numbers,
                                       int room) {
    ValueVec items = {0};
    bool fits = room > 0;
    for (size_t i = 0; fits && i < json_array_size(json); i++) {
        VEC_PUSH(items, convert(arena, json_array_get(json, i), numbers, room - 1));
        fits = VEC_LAST(items) != NULL;
    }
    for (void *at = json_object_iter(json); fits && at; at = json_object_iter_next(json, at)) {
        VEC_PUSH(items, value_text(arena, json_object_iter_key(at)));
        VEC_PUSH(items, convert(arena, json_object_iter_value(at), numbers, room - 1));
        fits = VEC_LAST(items) != NULL;
    }
    const Value *value = value_finish(arena, json_is_array(json) ? VALUE_LIST : VALUE_MAP, &items);
    return fits ? value : NULL;
}

/* NULL if it nests more than `room` levels deep. */
static const Value *convert(Arena *arena, json_t *json, const ValueVec *numbers, int room) {
    if (json_is_array(json) || json_is_object(json))
        return convert_collection(arena, json, numbers, room);
    if (json_is_string(json))
        return value_bytes(arena, json_string_value(json), json_string_length(json));
    if (json_is_integer(json) && (size_t)json_integer_value(json) < numbers->count)
        return numbers->items[json_integer_value(json)];
    return json_is_boolean(json) ? value_bool(json_is_true(json)) : value_null();
}

static const Value *parse(Arena *arena, const char *text, size_t length, size_t flags, int depth,
                          Buffer *error) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (length >= 3 && memcmp(text, byte_order_mark, 3) == 0) {
        text += 3;
        length -= 3;
    }
    Buffer rewritten = {0};
    ValueVec numbers = {0};
    set_numbers_aside(arena, text, length, &rewritten, &numbers);
    json_error_t problem;
    json_t *json = json_loadb(rewritten.data, rewritten.length,
                              JSON_DECODE_ANY | JSON_ALLOW_NUL | flags, &problem);
    const Value *value = json ? convert(arena, json, &numbers, depth) : NULL;
    if (!json && json_error_code(&problem) != json_error_stack_overflow) {
        /* The quoted token is left out: it may be a number's index, or part of a secret. */
        const char *token = strstr(problem.text, " near ");
        int shown = token ? (int)(token - problem.text) : (int)strlen(problem.text);
        buffer_format(error, "%.*s on line %d", shown, problem.text, problem.line);
    } else if (!value) {
        buffer_format(error, JSON_TOO_DEEP " of %d", depth);
    }
    json_decref(json);
    buffer_free(&rewritten);
    VEC_FREE(numbers);
    return value;
}

const Value *json_parse(Arena *arena, const char *text, size_t length, Buffer *error) {
    return parse(arena, text, length, 0, VALUE_MAX_DEPTH, error);
}

const Value *json_parse_to_depth(Arena *arena, const char *text, size_t length, int depth,
                                 Buffer *error) {
    return parse(arena, text, length, 0, depth, error);
}

const Value *json_parse_unique(Arena *arena, const char *text, size_t length, Buffer *error) {
    return parse(arena, text, length, JSON_REJECT_DUPLICATES, VALUE_MAX_DEPTH, error);
}

static void write_escape(Buffer *out, unsigned char byte) {
    static const char plain[] = "\"\\\n\r\t";
    const char *known = byte ? strchr(plain, byte) : NULL;
    if (known)
        buffer_format(out, "\\%c", "\"\\nrt"[known - plain]);
    else
        buffer_format(out, "\\u%04x", byte < 0x80 ? byte : 0xFFFDU);
}

void json_write_text(Buffer *out, const char *text, size_t length) {
    buffer_add_char(out, '"');
    size_t copied = 0;
    for (size_t at = 0; at < length;) {
        unsigned char byte = (unsigned char)text[at];
        size_t size = byte < 0x80 ? 1 : utf8_decode(text + at, length - at, NULL);
        if (size && byte >= ' ' && byte != '"' && byte != '\\') {
            at += size;
            continue;
        }
        buffer_add(out, text + copied, at - copied);
        write_escape(out, byte);
        copied = ++at;
    }
    buffer_add(out, text + copied, length - copied);
    buffer_add_char(out, '"');
}

void json_write(Buffer *out, const Value *value) {
    if (value->kind == VALUE_NULL) {
        buffer_add_text(out, "null");
    } else if (value->kind == VALUE_TEXT) {
        json_write_text(out, value->text, value->length);
    } else if (value_is_scalar(value)) {
        buffer_add(out, value->text, value->length);
    } else {
        bool is_map = value->kind == VALUE_MAP;
        buffer_add_char(out, is_map ? '{' : '[');
        for (size_t i = 0; i < value->length; i++) {
            if (i)
                buffer_add_char(out, ',');
            if (is_map) {
                json_write_text(out, value_key_at(value, i)->text, value_key_at(value, i)->length);
                buffer_add_char(out, ':');
            }
            json_write(out, is_map ? value_at(value, i) : value->items[i]);
        }
        buffer_add_char(out, is_map ? '}' : ']');
    }
}
