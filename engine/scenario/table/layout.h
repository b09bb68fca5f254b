/* Finds a table's separator and its header. */
#pragma once

#include "scenario/table/records.h"
#include "scenario/text/reader.h"

typedef struct TableLayout {
    TableRecords records;
    size_t header;       /* index in the records; those before it are titles */
    size_t width;        /* of the header, less its trailing empty cells */
    bool title_is_guess; /* neither empty cells nor an empty row set the title apart */
} TableLayout;

/* `usual` is the separator that the file's name suggests. False after reporting that two fit. The
 * caller frees `records.list` either way. */
bool table_layout_find(const Reader *reader, char usual, TableLayout *layout);
/* The number of cells, less the trailing empty ones. */
size_t table_row_width(const Value *cells);
/* "commas", "semicolons" or "tabs", for messages. */
const char *table_separator_name(Arena *arena, char separator);
