/* A thin layer over SQLite, private to the store. Every function accepts a NULL statement, which
 * is what a failed sql_statement gives, so callers check once, at the end. */
#pragma once

#include "base/map.h"
#include "base/record.h"

#include <sqlite3.h>

enum { SQL_PATIENCE_MS = 30 * 1000 }; /* how long another program may hold the database */

typedef struct Sql {
    sqlite3 *database;
    Map statements;    /* by their text */
    const char *error; /* the first failure, or NULL */
    int error_code;    /* SQLite's code for it; 0 if it was not SQLite's */
    size_t failures;
    size_t failures_at_begin;
    bool is_in_transaction; /* between sql_begin and sql_end */
    Arena arena;
} Sql;

/* Start from all zeroes. Either way the caller closes it. */
bool sql_open(Sql *sql, const char *path);
void sql_close(Sql *sql);
/* Notes a failure, and returns false. */
bool sql_fail(Sql *sql, const char *cause);
/* Whether SQLite's `code` means success; notes the failure if not. */
bool sql_check(Sql *sql, int code);

/* Runs statements that have no parameters and are not worth keeping. */
bool sql_script(Sql *sql, const char *text);
/* The first column of a query's first row; 0 on failure. */
int64_t sql_integer(Sql *sql, const char *text);

/* Prepared once and kept. It comes reset, with no parameter bound. */
sqlite3_stmt *sql_statement(Sql *sql, const char *text);
/* The same, with the first parameter bound. */
sqlite3_stmt *sql_with_integer(Sql *sql, const char *text, int64_t first);
sqlite3_stmt *sql_with_text(Sql *sql, const char *text, const char *first);
/* Parameters count from 1. Text is copied, and NULL binds NULL. */
void sql_bind_integer(Sql *sql, sqlite3_stmt *statement, int index, int64_t number);
void sql_bind_text(Sql *sql, sqlite3_stmt *statement, int index, const char *text);
/* Binds a record's fields from `index` on. Its texts must last until the statement has run. */
void sql_bind_fields(Sql *sql, sqlite3_stmt *statement, int index, const Field *fields,
                     const void *record);
/* Whether there is another row. The statement is reset after the last. */
bool sql_next(Sql *sql, sqlite3_stmt *statement);
/* A column of the current row, from 0. NULL stays NULL. */
const char *sql_column_text(Arena *arena, sqlite3_stmt *statement, int column);
/* Sets a record's fields from the current row's first columns. */
void sql_read_fields(Sql *sql, Arena *arena, sqlite3_stmt *statement, const Field *fields,
                     void *record);
/* Runs it to its end, unless something has failed in the current transaction. */
bool sql_run(Sql *sql, sqlite3_stmt *statement);

/* The text of an INSERT whose parameters are `keys` (ending with NULL), then `fields`. */
const char *sql_insert_text(Sql *sql, const char *table, const char *const *keys,
                            const Field *fields);

/* A query for the columns of `fields`, then `rest`. */
sqlite3_stmt *sql_select_fields(Sql *sql, const Field *fields, const char *rest);

/* Takes the write lock at once, so that the transaction never fails halfway for want of it. */
bool sql_begin(Sql *sql);
/* Commits, or rolls back if anything failed since sql_begin. */
bool sql_end(Sql *sql);
