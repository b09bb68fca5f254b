/* Gathers what a step's statements give, within a limit. */
#pragma once

#include "script.h"

typedef enum {
    CELL_NULL,
    CELL_TEXT,
    CELL_BLOB,
    CELL_JSON /* numbers and booleans too; text if it does not parse, as with NaN */
} CellKind;

typedef struct Cell {
    CellKind kind;
    const void *data;
    size_t length;
} Cell;

typedef struct Results {
    const Statement *statement; /* the last that had columns */
    const char **columns;
    insdog_value *rows, *row;
    size_t size; /* of the rows of all statements */
    int64_t changes;
} Results;

Cell cell_of_truth(bool truth);

/* Replaces the rows of earlier statements. Takes over `names`, and makes them unique. */
void results_begin(Results *results, const Statement *statement, const char **names, int count);
bool results_add_row(Results *results);
bool results_add_cell(Results *results, int column, Cell cell);
void results_give(const Results *results);
