#include "scenario/table/table.h"

#include "scenario/table/records.h"
#include "scenario/text/characters.h"
#include "scenario/text/reader.h"

#include <string.h>
#include <strings.h>

typedef struct TableLayout {
    TableRecords records;
    size_t header;       /* index in the records; those before it are titles */
    size_t width;        /* of the header, less its trailing empty cells */
    bool title_is_guess; /* neither empty cells nor an empty row set the title apart */
    const Value *rival;  /* another row that may be the real header, or NULL */
} TableLayout;

/* How well a separator explains the file, worst first. */
typedef enum { FIT_ONE_COLUMN, FIT_GUESSED_TITLE, FIT_RAGGED, FIT_REGULAR } Fit;

/* The number of cells, less the trailing empty ones. */
static size_t table_row_width(const Value *cells) {
    size_t width = cells->length;
    while (width && table_cell_is_empty(cells->items[width - 1]))
        width--;
    return width;
}

/* "commas", "semicolons" or "tabs", for messages. */
static const char *table_separator_name(Arena *arena, char separator) {
    if (separator == ',' || separator == ';')
        return separator == ',' ? "commas" : "semicolons";
    return separator == '\t' ? "tabs" : arena_format(arena, "'%c'", separator);
}

static size_t count_filled(const Value *cells) {
    size_t count = 0;
    for (size_t i = 0; i < cells->length; i++)
        count += !table_cell_is_empty(cells->items[i]);
    return count;
}

/* Whether a cell is a number, a date or a time. */
static bool has_number(const Value *cells) {
    for (size_t i = 0; i < cells->length; i++) {
        const Value *cell = cells->items[i];
        if (!table_cell_is_empty(cell) && strspn(cell->text, " +-.,/:0123456789") == cell->length)
            return true;
    }
    return false;
}

/* A title of several cells starts at `first` and ends at an empty row. A header may stand above an
 * empty row too, so a number in the title, its width, or numbers in all the rows below the next
 * must speak for it. */
static void pass_wide_title(TableLayout *layout, size_t first) {
    const TableRecord *records = layout->records.list.items;
    size_t count = layout->records.list.count;
    size_t next = first + 1;
    size_t lines = 1;
    for (; next < count && (!records[next - 1].precedes_gap || !count_filled(records[next].cells));
         next++)
        lines += count_filled(records[next].cells) > 0;
    if (next + 1 >= count || count_filled(records[next].cells) < 2 ||
        has_number(records[next].cells))
        return;
    const Value *title = records[first].cells;
    const Value *below = records[next].cells;
    size_t width = table_row_width(title);
    bool fits = table_row_width(below) <= width && below->length >= width;
    bool heads_numbers = !records[next].precedes_gap;
    for (size_t i = next + 1; heads_numbers && i < count; i++)
        heads_numbers = has_number(records[i].cells);
    if (has_number(title) || (lines == 1 && (!fits || heads_numbers))) {
        layout->rival = fits && !has_number(title) ? title : NULL;
        layout->header = next;
        layout->title_is_guess = false;
    } else if (lines == 1 && !records[next].precedes_gap) {
        layout->rival = below;
    }
}

/* Titles are the rows of one cell above the first wider row. They could also be the start of a
 * table of one column, or a header that lacks a name, so something must speak for them. */
static void find_header(TableLayout *layout) {
    const TableRecord *records = layout->records.list.items;
    size_t count = layout->records.list.count;
    size_t wide = 0;
    while (wide < count && count_filled(records[wide].cells) <= 1)
        wide++;
    if (wide > 0 && wide + 1 < count && !has_number(records[wide].cells)) {
        const Value *title = records[0].cells;
        bool is_apart = records[wide - 1].precedes_gap || title->length > 2;
        if (is_apart || strchr(title->items[0]->text, ' ')) {
            layout->header = wide;
            layout->title_is_guess = !is_apart;
        }
    }
    pass_wide_title(layout, wide);
    layout->width = count ? table_row_width(records[layout->header].cells) : 0;
}

/* Among wider rows, a lone "" is how some programs write an empty line. */
static void drop_spacers(TableLayout *layout) {
    TableRecord *records = layout->records.list.items;
    size_t kept = 0;
    for (size_t i = 0; i < layout->records.list.count; i++)
        if (i <= layout->header || records[i].cells->length >= layout->width ||
            count_filled(records[i].cells))
            records[kept++] = records[i];
    layout->records.list.count = kept;
}

static TableLayout lay_out(Arena *arena, const char *text, uint32_t line, char separator) {
    TableLayout layout = {.records = table_records_split(arena, text, line, separator)};
    find_header(&layout);
    drop_spacers(&layout);
    return layout;
}

static Fit fit_of(const TableLayout *layout) {
    const TableRecords *records = &layout->records;
    if (!records->list.count || records->list.items[layout->header].cells->length < 2)
        return FIT_ONE_COLUMN;
    if (layout->title_is_guess)
        return FIT_GUESSED_TITLE;
    for (size_t i = layout->header; i < records->list.count; i++) {
        const Value *cells = records->list.items[i].cells;
        if (cells->length < layout->width || table_row_width(cells) > layout->width)
            return FIT_RAGGED;
    }
    return records->problem ? FIT_RAGGED : FIT_REGULAR;
}

/* The separator of a first line such as `sep=;`, or NUL. A spreadsheet may quote or pad it. */
static char declared_separator(const char *text) {
    text += *text == '"';
    if (strncasecmp(text, "sep=", strlen("sep=")) != 0)
        return '\0';
    const char *mark = text + strlen("sep=");
    if (!*mark || *mark == '\n' || *mark == '"')
        return '\0';
    if (mark[1 + strspn(mark + 1, "\",; \t")] != '\n')
        return '\0';
    return *mark;
}

/* `usual` is the separator that the file's name suggests. False after reporting that two fit. The
 * caller frees `records.list` either way. */
static bool table_layout_find(const Reader *reader, char usual, TableLayout *layout) {
    const char *text = reader->source->text;
    char declared = declared_separator(text);
    if (declared) {
        *layout = lay_out(reader->arena, strchr(text, '\n') + 1, 2, declared);
        return true;
    }
    *layout = lay_out(reader->arena, text, 1, usual);
    Fit best = fit_of(layout);
    /* Only a file that is meant to have tabs has one in every row. */
    if (usual == '\t' && best == FIT_REGULAR)
        return true;
    char rival = '\0';
    for (const char *separator = ",;\t"; *separator; separator++) {
        if (*separator == usual || !strchr(text, *separator))
            continue;
        TableLayout other = lay_out(reader->arena, text, 1, *separator);
        Fit fit = fit_of(&other);
        if (fit == FIT_REGULAR && best == FIT_REGULAR)
            rival = *separator;
        if (fit > best || (fit == best && fit == FIT_RAGGED && other.width > layout->width)) {
            VEC_FREE(layout->records.list);
            *layout = other;
            best = fit;
        } else {
            VEC_FREE(other.records.list);
        }
    }
    if (rival)
        READER_ERROR(reader, layout->records.list.items[layout->header].cells,
                     "the separator is ambiguous: both %s and %s fit; name it in a first line "
                     "such as 'sep=;'",
                     table_separator_name(reader->arena, layout->records.separator),
                     table_separator_name(reader->arena, rival));
    return !rival;
}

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
    if (layout->rival)
        READER_WARNING(reader, header,
                       "this is taken as the header, but line %u may be it; remove the empty row "
                       "between them, and any title",
                       layout->rival->line);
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
