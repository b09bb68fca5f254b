#include "scenario/table/records.h"

#include "scenario/text/limits.h"

#include <csv.h>
#include <string.h>

enum { BUFFER_STEP = 1 << 20 };

typedef struct Splitter {
    Arena *arena;
    TableRecords records;
    ValueVec cells;     /* of the row being read */
    uint32_t line;      /* being read */
    uint32_t row_line;  /* where the row starts */
    uint32_t cell_line; /* where the cell starts */
    size_t cell_count;  /* in the file so far */
    bool has_quotes;    /* the row has a cell that is written as "" */
} Splitter;

bool table_cell_is_empty(const Value *cell) {
    return strspn(cell->text, " \t") == cell->length;
}

static void add_cell(void *text, size_t length, void *context) {
    Splitter *splitter = context;
    if (++splitter->cell_count > LIMIT_NODES)
        return;
    Value *cell = value_scalar(splitter->arena, VALUE_TEXT, length ? text : "", length);
    splitter->has_quotes |= text && !length;
    cell->line = splitter->cell_line;
    cell->column = 1;
    splitter->cell_line = splitter->line;
    VEC_PUSH(splitter->cells, cell);
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    Splitter *splitter = context;
    bool is_empty = true;
    for (size_t i = 0; i < splitter->cells.count; i++)
        is_empty &= table_cell_is_empty(splitter->cells.items[i]);
    if (!is_empty || (splitter->has_quotes && splitter->records.list.count)) {
        Value *cells = value_collection(splitter->arena, VALUE_LIST, splitter->cells.items,
                                        splitter->cells.count);
        cells->line = splitter->row_line;
        cells->column = 1;
        VEC_PUSH(splitter->records.list, (TableRecord){.cells = cells});
    }
    if (is_empty && splitter->records.list.count)
        VEC_LAST(splitter->records.list).precedes_gap = true;
    splitter->has_quotes = false;
    splitter->cells.count = 0;
    splitter->row_line = splitter->cell_line = splitter->line + 1;
}

static int is_never_padding(unsigned char byte) {
    (void)byte;
    return 0;
}

static int is_space(unsigned char byte) {
    return byte == ' ';
}

/* Quoted cells are read strictly, so that a lost quote cannot swallow rows. A quote inside an
 * unquoted cell, as in `5" disk`, is only text. */
static bool feed(struct csv_parser *parser, Splitter *splitter, const char *at, const char *end) {
    while ((at += csv_parse(parser, at, (size_t)(end - at), add_cell, end_row, splitter)) < end) {
        if (parser->quoted || csv_error(parser) != CSV_EPARSE)
            return false;
        unsigned char options = (unsigned char)csv_get_opts(parser);
        csv_set_opts(parser, options & (unsigned char)~CSV_STRICT);
        at += csv_parse(parser, at, 1, add_cell, end_row, splitter);
        csv_set_opts(parser, options);
    }
    return true;
}

static TableRecords split(Arena *arena, const char *text, uint32_t line, char separator,
                          int (*is_padding)(unsigned char)) {
    Splitter splitter = {.arena = arena, .line = line, .row_line = line, .cell_line = line};
    const char *problem = NULL;
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL | CSV_EMPTY_IS_NULL);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_space_func(&parser, is_padding);
    csv_set_blk_size(&parser, BUFFER_STEP);
    while (*text && !problem) {
        const char *end = strchrnul(text, '\n');
        end += *end != '\0';
        if (!feed(&parser, &splitter, text, end))
            problem = "a quote is not closed where its cell ends; inside quotes, write \"\" for \"";
        else if (splitter.cell_count >= LIMIT_NODES)
            problem = "more than the limit of 10,000,000 cells";
        text = end;
        splitter.line++;
    }
    if (!problem && csv_fini(&parser, add_cell, end_row, &splitter) != 0)
        problem = "a quote is not closed";
    csv_free(&parser);
    VEC_FREE(splitter.cells);
    splitter.records.separator = separator;
    splitter.records.problem = problem;
    splitter.records.problem_line = splitter.cell_line;
    return splitter.records;
}

/* Whether the file is typed as `a, b`, where the space belongs to the separator. */
static bool is_spaced(const TableRecords *records) {
    size_t spaced = 0;
    for (size_t i = 0; i < records->list.count; i++) {
        const Value *cells = records->list.items[i].cells;
        if (cells->length < 2 || !cells->items[1]->length)
            continue;
        if (cells->items[1]->text[0] != ' ')
            return false;
        spaced++;
    }
    return spaced > 1;
}

TableRecords table_records_split(Arena *arena, const char *text, uint32_t line, char separator) {
    TableRecords records = split(arena, text, line, separator, is_never_padding);
    if (!is_spaced(&records))
        return records;
    VEC_FREE(records.list);
    return split(arena, text, line, separator, is_space);
}
