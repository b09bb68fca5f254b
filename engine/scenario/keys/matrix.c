#include "scenario/keys/matrix.h"

#include "scenario/keys/shapes.h"

#include <string.h>

/* A lone scalar is an axis of one value. */
static size_t axis_length(const Value *axis) {
    return axis->kind == VALUE_LIST ? axis->length : 1;
}

static size_t count_combinations(const Reader *reader, const Value *matrix) {
    size_t count = 1;
    read_variables(reader, (Entry){.value = matrix});
    for (size_t i = 0; i < matrix->length; i++) {
        const Value *axis = value_at(matrix, i);
        if (axis->kind == VALUE_MAP || axis->length == 0) {
            READER_ERROR(reader, axis, "'%s' in a matrix must be a list of at least one value",
                         value_key_at(matrix, i)->text);
            count = 0;
        }
        count *= axis_length(axis);
        if (count > LIMIT_SCENES)
            count = LIMIT_SCENES + 1;
    }
    return count;
}

static size_t count_listed_rows(const Reader *reader, const Value *matrix) {
    size_t count = matrix->length;
    for (size_t i = 0; i < matrix->length; i++) {
        const Value *row = matrix->items[i];
        if (row->kind == VALUE_MAP && row->length > 0) {
            read_variables(reader, (Entry){.value = row});
        } else {
            READER_ERROR(reader, row, "a matrix row must be a mapping of at least one variable");
            count = 0;
        }
    }
    return count;
}

size_t matrix_count(const Reader *reader, const Value *matrix) {
    if (matrix->length == 0) {
        READER_ERROR(reader, matrix, "'matrix' is empty");
        return 0;
    }
    if (value_is_scalar(matrix)) {
        READER_ERROR(reader, matrix,
                     "'matrix' must be a mapping of lists or a list of rows, or name a "
                     ".csv, .tsv, .json or .yaml file of them");
        return 0;
    }
    return matrix->kind == VALUE_MAP ? count_combinations(reader, matrix)
                                     : count_listed_rows(reader, matrix);
}

const Value *matrix_row(Arena *arena, const Value *matrix, size_t index) {
    if (matrix->kind == VALUE_LIST)
        return matrix->items[index];
    const Value **items = ARENA_ARRAY(arena, const Value *, 2 * (size_t)matrix->length);
    for (size_t i = matrix->length; i-- > 0;) {
        const Value *axis = value_at(matrix, i);
        items[2 * i] = value_key_at(matrix, i);
        items[2 * i + 1] = axis->kind == VALUE_LIST ? axis->items[index % axis->length] : axis;
        index /= axis_length(axis);
    }
    Value *row = arena_copy(arena, matrix, sizeof(Value));
    row->items = items;
    return row;
}

const Value *matrix_escape(Arena *arena, const Value *value) {
    if (value_is_scalar(value)) {
        if (!strstr(value->text, "${"))
            return value;
        Buffer text = {0};
        for (const char *at = value->text; *at; at++) {
            if (text_starts_with(at, "${"))
                buffer_add_char(&text, '$');
            buffer_add_char(&text, *at);
        }
        const Value *escaped = value_bytes(arena, text.data, text.length);
        buffer_free(&text);
        return escaped;
    }
    size_t count = (size_t)value->length * (value->kind == VALUE_MAP ? 2 : 1);
    const Value **items = NULL;
    for (size_t i = 0; i < count; i++) {
        const Value *item = matrix_escape(arena, value->items[i]);
        if (item != value->items[i] && !items)
            items = arena_copy(arena, value->items, count * sizeof(const Value *));
        if (items)
            items[i] = item;
    }
    return items ? value_collection(arena, value->kind, items, count) : value;
}

void matrix_warn_of_lists(const Reader *reader, const Value *matrix, const Library *library) {
    for (size_t i = 0; matrix->kind == VALUE_MAP && i < matrix->length; i++) {
        const Value *axis = value_at(matrix, i);
        if (axis->kind != VALUE_TEXT || !text_starts_with(axis->text, "${") ||
            text_starts_with(axis->text, "${env.") ||
            strchr(axis->text, '}') != axis->text + axis->length - 1)
            continue;
        const char *name = arena_text(reader->arena, axis->text + 2, axis->length - 3);
        const Value *known = NULL;
        for (size_t layer = library->layer_count; layer-- > 0 && !known;)
            known = value_get(library->layers[layer]->vars, name);
        if (!known || known->kind == VALUE_LIST)
            READER_WARNING(reader, axis,
                           "%s makes one matrix row, even if it is a list; list the values here or "
                           "in a file, or write [\"%s\"] if one row is meant",
                           axis->text, axis->text);
    }
}

const Value *matrix_row_part(const Reader *reader, const Value *row, NameList names) {
    if (!names.count)
        return row;
    const Value **items = ARENA_ARRAY(reader->arena, const Value *, 2 * (size_t)names.count);
    for (size_t i = 0; i < names.count; i++) {
        items[2 * i] = names.items[i];
        items[2 * i + 1] = value_get(row, names.items[i]->text);
        if (!items[2 * i + 1]) {
            READER_ERROR(reader, names.items[i],
                         "a row of the matrix has no variable '%s' to be named by",
                         names.items[i]->text);
            return NULL;
        }
    }
    return value_collection(reader->arena, VALUE_MAP, items, 2 * (size_t)names.count);
}

/* Control characters are spelt out, since no scene's name has any. */
static void write_visibly(Buffer *out, const Value *value) {
    if (!value_is_scalar(value)) {
        value_write_text(out, value);
        return;
    }
    for (const char *at = value->text; *at; at++) {
        if ((unsigned char)*at < ' ' || *at == '\x7F')
            buffer_format(out, "\\x%02x", (unsigned)*at);
        else if (*at == '\xC2' && (unsigned char)at[1] < 0xA0 && at[1])
            buffer_format(out, "\\x%02x", (unsigned char)*++at);
        else
            buffer_add_char(out, *at);
    }
}

void matrix_write_name(Buffer *out, const char *scene, const Value *row) {
    buffer_add_text(out, scene);
    for (size_t i = 0; i < row->length; i++) {
        buffer_add_char(out, i ? ',' : '[');
        write_visibly(out, value_key_at(row, i));
        buffer_add_char(out, '=');
        write_visibly(out, value_at(row, i));
    }
    buffer_add_char(out, ']');
}
