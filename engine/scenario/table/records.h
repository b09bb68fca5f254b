/* Splits separated text into records of cells, with libcsv. */
#pragma once

#include "base/diagnostic.h"

/* A row that has something in it, if only a pair of quotes. */
typedef struct TableRecord {
    const Value *cells; /* a list of texts, with the line where the row starts */
    bool precedes_gap;  /* an empty row follows it, or it has only empty cells itself */
} TableRecord;

typedef struct TableRecords {
    VEC(TableRecord) list;
    char separator;
    const char *problem; /* what ended the reading early, or NULL */
    uint32_t problem_line;
} TableRecords;

/* Reads `text`, which has LF line ends and starts on `line`. Cells keep their spaces, unless every
 * row has one after its first separator. The caller frees `list`. */
TableRecords table_records_split(Arena *arena, const char *text, uint32_t line, char separator);
/* Whether the cell holds nothing but white space. */
bool table_cell_is_empty(const Value *cell);
