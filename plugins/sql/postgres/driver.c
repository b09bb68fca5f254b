/* Runs statements on PostgreSQL. Rows come one at a time, so that the limit on them holds. */
#include "../driver.h"

#include "arguments.h"
#include "changes.h"
#include "connection.h"
#include "session.h"
#include "types.h"

#include <stdlib.h>
#include <string.h>

enum { COPY_CHUNK = 64 << 10 };

static CellKind kind_of_type(Oid type) {
    switch (type) {
    case TYPE_INT2:
    case TYPE_INT4:
    case TYPE_INT8:
    case TYPE_OID:
    case TYPE_FLOAT4:
    case TYPE_FLOAT8:
    case TYPE_NUMERIC:
    case TYPE_JSON:
    case TYPE_JSONB:
        return CELL_JSON;
    default:
        return CELL_TEXT;
    }
}

static bool add_cell(const PGconn *connection, const PGresult *row, int column, Results *results) {
    const char *text = PQgetvalue(row, 0, column);
    if (!connection_keeps_text(connection, text))
        return statement_fail(results->statement, 0, "a value in the rows " NEEDS_UTF8);
    Oid type = PQftype(row, column);
    Cell cell = {kind_of_type(type), text, (size_t)PQgetlength(row, 0, column)};
    unsigned char *bytes = NULL;
    if (PQgetisnull(row, 0, column)) {
        cell.kind = CELL_NULL;
    } else if (type == TYPE_BOOL) {
        cell = cell_of_truth(*text == 't');
    } else if (type == TYPE_BYTEA) {
        size_t length = 0;
        if (!(bytes = PQunescapeBytea((const unsigned char *)text, &length)))
            return statement_fail(results->statement, 0, "out of memory");
        cell = (Cell){CELL_BLOB, bytes, length};
    }
    bool fits = results_add_cell(results, column, cell);
    PQfreemem(bytes);
    return fits;
}

static bool take_rows(const PGconn *connection, const PGresult *result, const Statement *statement,
                      Results *results) {
    int count = PQnfields(result);
    if (results->statement != statement) {
        const char **names = insdog->allocate((size_t)count * sizeof(char *));
        for (int i = 0; i < count; i++)
            names[i] = insdog->format("%s", PQfname(result, i));
        results_begin(results, statement, names, count);
    }
    if (!PQntuples(result))
        return true;
    bool fits = results_add_row(results);
    for (int i = 0; fits && i < count; i++)
        fits = add_cell(connection, result, i, results);
    return fits;
}

/* The server counts in characters, from 1. */
static size_t error_offset(const PGresult *result, const char *sql) {
    const char *position = PQresultErrorField(result, PG_DIAG_STATEMENT_POSITION);
    size_t offset = 0;
    for (long left = position ? strtol(position, NULL, 10) : 0; sql[offset]; offset++)
        if ((sql[offset] & 0xC0) != 0x80 && --left <= 0)
            break;
    return offset;
}

static void explain_field(const PGresult *result, int field, const char *label) {
    const char *text = PQresultErrorField(result, field);
    if (text)
        insdog->explain("%s: %s", label, text);
}

static bool fail_with_connection(PGconn *connection, const Statement *statement) {
    return statement_fail(statement, 0, message_trimmed(PQerrorMessage(connection)));
}

static bool fail_with_result(PGconn *connection, const PGresult *result,
                             const Statement *statement) {
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (!message || !state)
        return fail_with_connection(connection, statement);
    explain_field(result, PG_DIAG_MESSAGE_DETAIL, "detail");
    explain_field(result, PG_DIAG_MESSAGE_HINT, "hint");
    explain_field(result, PG_DIAG_CONTEXT, "context");
    size_t offset = error_offset(result, statement->sql);
    const char *shown = insdog->format("%s (SQLSTATE %s)", message, state);
    /* A worse error ends the session, perhaps before the statement has begun. */
    const char *severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);
    if (severity && strcmp(severity, "ERROR") != 0)
        return statement_fail(statement, offset, shown);
    PQclear(connection_await(connection, true));
    return statement_reject(statement, offset, (StatementError){state, message, shown});
}

static bool send_copy_data(PGconn *connection, const Statement *statement) {
    bool is_sent = true;
    for (size_t done = 0; is_sent && done < statement->copy_length; done += COPY_CHUNK) {
        size_t left = statement->copy_length - done;
        is_sent = PQputCopyData(connection, statement->copy_data + done,
                                left < COPY_CHUNK ? (int)left : COPY_CHUNK) > 0 &&
                  connection_flush(connection);
    }
    return (is_sent && PQputCopyEnd(connection, NULL) > 0) ||
           fail_with_connection(connection, statement);
}

static bool take_result(PGconn *connection, PGresult *result, const Statement *statement,
                        Results *results) {
    switch (PQresultStatus(result)) {
    case PGRES_SINGLE_TUPLE:
        return take_rows(connection, result, statement, results);
    case PGRES_TUPLES_OK:
        results->changes += changes_reported(result, statement);
        return take_rows(connection, result, statement, results);
    case PGRES_COMMAND_OK:
        results->changes += changes_reported(result, statement);
        return true;
    case PGRES_COPY_IN:
        return send_copy_data(connection, statement);
    case PGRES_COPY_OUT:
        return statement_fail(statement, 0, "COPY TO STDOUT gives no rows; use SELECT");
    default:
        return fail_with_result(connection, result, statement);
    }
}

static bool execute(PGconn *connection, const Statement *statement, Results *results) {
    Arguments arguments;
    if (!arguments_make(&arguments, connection, statement) || !insdog->time_left())
        return false;
    if (!PQsendQueryParams(connection, statement->sql, statement->parameter_count, arguments.types,
                           arguments.values, arguments.lengths, arguments.is_binary, 0) ||
        !PQsetSingleRowMode(connection))
        return fail_with_connection(connection, statement);
    bool has_passed = true;
    for (PGresult *result = NULL; has_passed && (result = connection_next_result(connection));) {
        has_passed = take_result(connection, result, statement, results);
        PQclear(result);
    }
    return has_passed && insdog->time_left();
}

/* The server's counts hold still only within a transaction, so a lone statement is given one. */
static bool execute_measured(PGconn *connection, const Statement *statement, Results *results) {
    bool is_alone = PQtransactionStatus(connection) == PQTRANS_IDLE;
    if (is_alone && !connection_command(connection, "BEGIN"))
        return fail_with_connection(connection, statement);
    int64_t before = changes_measure(connection);
    int64_t reported = results->changes;
    if (before < 0)
        return changes_refuse(statement);
    if (!execute(connection, statement, results))
        return false;
    if (changes_measure(connection) - before != results->changes - reported)
        return changes_refuse(statement);
    Statement commit = {.source = statement->source, .line = statement->line, .sql = "COMMIT"};
    return !is_alone || execute(connection, &commit, results);
}

static bool run(void *connection, const Statement *statement, Results *results) {
    changes_warn_of_truncate(statement);
    bool is_hidden = changes_are_hidden(statement);
    if (!(is_hidden || changes_need_measuring(statement)) || !insdog->reads_result("changes"))
        return execute(connection, statement, results);
    return is_hidden ? changes_refuse(statement) : execute_measured(connection, statement, results);
}

static void *open_database(const char *db, const Statement *first) {
    return session_begin(db, first);
}

static bool is_in_transaction(void *connection) {
    return PQtransactionStatus(connection) == PQTRANS_INTRANS;
}

static void close_database(void *connection) {
    (void)connection;
    session_end();
}

const Driver postgres_driver = {DIALECT_POSTGRES, open_database, run, is_in_transaction,
                                close_database};
