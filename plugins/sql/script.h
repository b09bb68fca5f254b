/* Turns a step's SQL into statements that a database can run. All of it is read before any runs,
 * so that a mistake in a placeholder changes nothing. */
#pragma once

#include "placeholders.h"

typedef struct Statement {
    struct Statement *next;
    const Source *source;
    int line;
    Token verb;      /* its first token */
    const char *sql; /* with its identifiers, and parameters as ?1 or $1 */
    Parameter *const *parameters;
    int parameter_count;
    const char *copy_data; /* the lines after a COPY FROM STDIN, or NULL */
    size_t copy_length;
} Statement;

typedef struct StatementError {
    const char *code, *message;
    const char *shown; /* the message of the step's failure */
} StatementError;

/* Sets `first` to NULL if there is no statement. */
bool script_read(const Source *source, Dialect dialect, const Statement **first);

/* Whether it starts with INSERT, UPDATE, DELETE or REPLACE. */
bool statement_writes_rows(const Statement *statement);
/* Fails the step at the line of that byte of `sql`, and returns false. */
bool statement_fail(const Statement *statement, size_t offset, const char *message);
/* The same for an error that the database found in the statement, which a step may expect. */
bool statement_reject(const Statement *statement, size_t offset, StatementError error);
/* Shows a warning that names its line. */
void statement_warn(const Statement *statement, const char *message);
/* Shows it with its parameters, should the step fail. */
void statement_explain(const Statement *statement);
