#include "scenario/table/layout.h"

#include <string.h>
#include <strings.h>

/* How well a separator explains the file, worst first. */
typedef enum { FIT_ONE_COLUMN, FIT_GUESSED_TITLE, FIT_RAGGED, FIT_REGULAR } Fit;

size_t table_row_width(const Value *cells) {
    size_t width = cells->length;
    while (width && table_cell_is_empty(cells->items[width - 1]))
        width--;
    return width;
}

const char *table_separator_name(Arena *arena, char separator) {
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

static bool has_number(const Value *cells) {
    for (size_t i = 0; i < cells->length; i++) {
        const Value *cell = cells->items[i];
        if (!table_cell_is_empty(cell) && strspn(cell->text, " +-.,0123456789") == cell->length)
            return true;
    }
    return false;
}

/* Titles are the rows of one cell above the first wider row. They could also be the start of a
 * table of one column, or a header that lacks a name, so something must speak for them. */
static void find_header(TableLayout *layout) {
    const TableRecord *records = layout->records.list.items;
    size_t count = layout->records.list.count;
    size_t wide = 0;
    while (wide < count && count_filled(records[wide].cells) == 1)
        wide++;
    if (wide > 0 && wide + 1 < count && !has_number(records[wide].cells)) {
        const Value *title = records[0].cells;
        bool is_apart = records[wide - 1].precedes_gap || title->length > 2;
        if (is_apart || strchr(title->items[0]->text, ' ')) {
            layout->header = wide;
            layout->title_is_guess = !is_apart;
        }
    }
    layout->width = count ? table_row_width(records[layout->header].cells) : 0;
}

static TableLayout lay_out(Arena *arena, const char *text, uint32_t line, char separator) {
    TableLayout layout = {.records = table_records_split(arena, text, line, separator)};
    find_header(&layout);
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

bool table_layout_find(const Reader *reader, char usual, TableLayout *layout) {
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
