#include "scenario/table/table.h"

#include "scenario/table/layout.h"
#include "scenario/text/characters.h"

/* The cell less the spaces and invisible characters around it. */
static const Value *trim(Arena *arena, const Value *cell) {
    const char *end = cell->text + cell->length;
    const char *first = NULL;
    const char *last = NULL;
    for (const char *at = cell->text; at < end;) {
        Character character = character_at(at, end);
        if (character.code > ' ' && character.look != LOOKS_LIKE_SPACE &&
            character.look != LOOKS_LIKE_NOTHING) {
            first = first ? first : at;
            last = at + character.size;
        }
        at += character.size;
    }
    Value *name =
        value_scalar(arena, VALUE_TEXT, first ? first : "", first ? (size_t)(last - first) : 0);
    name->line = cell->line;
    name->column = cell->column;
    return name;
}

static const Value *read_names_of_columns(const Reader *reader, const Value *header) {
    ValueVec names = {0};
    Map columns = {0};
    for (size_t i = 0; i < header->length; i++) {
        const Value *name = trim(reader->arena, header->items[i]);
        void **first = map_slot(&columns, name->text);
        if (name->length && *first)
            READER_ERROR(reader, name, "the header names both column %zu and column %zu '%s'",
                         (size_t)(intptr_t)*first, i + 1, name->text);
        else if (name->length && value_kind_of_plain(name->text, name->length) == VALUE_NUMBER)
            READER_WARNING(reader, name,
                           "column %zu is named '%s'; the first row must be a header of names",
                           i + 1, name->text);
        *first = map_number(i + 1);
        VEC_PUSH(names, name);
    }
    map_free(&columns);
    return value_finish(reader->arena, VALUE_LIST, &names);
}

static bool check_row(const Reader *reader, const TableLayout *layout, const Value *names,
                      const Value *cells) {
    const Value *header = layout->records.list.items[layout->header].cells;
    size_t width = table_row_width(cells);
    if (cells->length < layout->width || width > names->length) {
        READER_ERROR(reader, cells,
                     "split at %s, this row has %u cell%s, but the header on line %u has %zu%s",
                     table_separator_name(reader->arena, layout->records.separator), cells->length,
                     cells->length == 1 ? "" : "s", header->line, layout->width,
                     cells->length < layout->width
                         ? ""
                         : "; quote a cell that holds the separator, and leave an empty line "
                           "below a title");
        return false;
    }
    for (size_t i = 0; i < width; i++) {
        if (!names->items[i]->length && !table_cell_is_empty(cells->items[i])) {
            READER_ERROR(reader, header, "column %zu has a value on line %u, but an empty header",
                         i + 1, cells->line);
            return false;
        }
    }
    return true;
}

static const Value *make_row(Arena *arena, const Value *names, const Value *cells) {
    ValueVec entries = {0};
    for (size_t i = 0; i < names->length && i < cells->length; i++) {
        if (names->items[i]->length) {
            VEC_PUSH(entries, names->items[i]);
            VEC_PUSH(entries, cells->items[i]);
        }
    }
    Value *row = value_collection(arena, VALUE_MAP, entries.items, entries.count);
    row->line = cells->line;
    row->column = cells->column;
    VEC_FREE(entries);
    return row;
}

static const Value *read_rows(const Reader *reader, const TableLayout *layout) {
    const TableRecords *records = &layout->records;
    if (records->problem) {
        diagnose(reader->diagnostics, SEVERITY_ERROR,
                 (Place){reader->source, records->problem_line, 1}, "%s", records->problem);
        return NULL;
    }
    if (records->list.count < 2) {
        diagnose(reader->diagnostics, SEVERITY_ERROR, (Place){reader->source, 1, 1},
                 "the file has no rows%s", records->list.count ? " below its header" : "");
        return NULL;
    }
    const Value *header = records->list.items[layout->header].cells;
    if (layout->title_is_guess)
        READER_WARNING(reader, header,
                       "this is taken as the header, and what is above it as a title; if that is "
                       "right, put an empty line between them");
    const Value *names = read_names_of_columns(reader, header);
    ValueVec rows = {0};
    for (size_t i = layout->header + 1; i < records->list.count; i++) {
        const Value *cells = records->list.items[i].cells;
        if (!check_row(reader, layout, names, cells)) {
            VEC_FREE(rows);
            return NULL;
        }
        VEC_PUSH(rows, make_row(reader->arena, names, cells));
    }
    return value_finish(reader->arena, VALUE_LIST, &rows);
}

const Value *table_parse(const Reader *reader, char usual) {
    if (!characters_check(reader))
        return NULL;
    TableLayout layout;
    const Value *rows =
        table_layout_find(reader, usual, &layout) ? read_rows(reader, &layout) : NULL;
    VEC_FREE(layout.records.list);
    return rows;
}
