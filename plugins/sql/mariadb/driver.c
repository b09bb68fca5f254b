/* Runs statements on MySQL and MariaDB. Rows come one at a time, so that their limit holds. */
#include "../driver.h"

#include "session.h"

#include <errmsg.h>
#include <mysqld_error.h>
#include <stdlib.h>
#include <string.h>

#define TEXT_LITERAL "_utf8mb4 X'"
enum { BINARY_CHARSET = 63 };

/* Hexadecimal digits mean the same under every sql_mode and character set, unlike escapes. */
static void write_value(Text *sql, const Parameter *parameter) {
    const insdog_value *value = parameter->value;
    int kind = insdog->kind(value);
    const char *text = kind == INSDOG_NULL ? "NULL" : insdog->text(value);
    if (parameter->blob) {
        TEXT_ADD(sql, "_binary X'", text_hex(parameter->blob->data, parameter->blob->length), "'");
    } else if (kind >= INSDOG_TEXT) {
        size_t length = kind == INSDOG_TEXT ? insdog->length(value) : strlen(text);
        TEXT_ADD(sql, TEXT_LITERAL, text_hex(text, length), "'");
    } else {
        TEXT_ADD(sql, text);
    }
}

static Text with_values(const Statement *statement) {
    Text sql = {0};
    Token token = token_before(statement->sql);
    while ((token = token_after(DIALECT_MARIADB, token)).kind != TOKEN_END) {
        int number = token.kind == TOKEN_NUMBERED ? (int)strtol(token.start + 1, NULL, 10) : 0;
        if (number > 0 && number <= statement->parameter_count)
            write_value(&sql, statement->parameters[number - 1]);
        else
            text_add_bytes(&sql, token.start, (size_t)(token.end - token.start));
    }
    return sql;
}

static bool fail(const Session *session, const Statement *statement) {
    if (session->awaited)
        return false;
    unsigned number = library.mysql_errno(session->mysql);
    const char *state = library.mysql_sqlstate(session->mysql);
    const char *message = library.mysql_error(session->mysql);
    /* A syntax error quotes the statement, where a secret in hexadecimal could not be masked. */
    const char *value = strstr(message, TEXT_LITERAL);
    if (value)
        message = insdog->format("%.*s?...", (int)(value - message), message);
    const char *shown = insdog->format("%s (error %u, SQLSTATE %s)", message, number, state);
    bool is_of_connection = (number >= CR_MIN_ERROR && number <= CR_MAX_ERROR) ||
                            number == ER_CONNECTION_KILLED || text_starts_with(state, "08");
    if (is_of_connection)
        return statement_fail(statement, 0, shown);
    return statement_reject(statement, 0,
                            (StatementError){insdog->format("%u", number), message, shown});
}

/* To MariaDB, JSON is text with a note on its format. */
static bool is_json(const MYSQL_FIELD *field) {
    MARIADB_CONST_STRING format = {0};
    library.mariadb_field_attr(&format, field, MARIADB_FIELD_ATTR_FORMAT_NAME);
    return field->type == MYSQL_TYPE_JSON ||
           (format.length == strlen("json") && memcmp(format.str, "json", format.length) == 0);
}

static CellKind kind_of_field(const MYSQL_FIELD *field) {
    enum enum_field_types type = field->type;
    if (type == MYSQL_TYPE_DATE || type == MYSQL_TYPE_TIME || type == MYSQL_TYPE_DATETIME ||
        type == MYSQL_TYPE_TIMESTAMP)
        return CELL_TEXT;
    if (IS_NUM(type) || is_json(field))
        return CELL_JSON;
    return field->charsetnr == BINARY_CHARSET ? CELL_BLOB : CELL_TEXT;
}

static bool take_rows(Session *session, const Statement *statement, Results *results) {
    int count = (int)library.mysql_field_count(session->mysql);
    if (!(session->rows = library.mysql_use_result(session->mysql)))
        return fail(session, statement);
    const MYSQL_FIELD *fields = library.mysql_fetch_fields(session->rows);
    const char **names = insdog->allocate((size_t)count * sizeof(char *));
    for (int i = 0; i < count; i++)
        names[i] = insdog->format("%s", fields[i].name);
    results_begin(results, statement, names, count);
    for (MYSQL_ROW row = NULL; (row = session_fetch_row(session));) {
        const unsigned long *lengths = library.mysql_fetch_lengths(session->rows);
        bool fits = results_add_row(results);
        for (int i = 0; fits && i < count; i++)
            fits = results_add_cell(
                results, i,
                (Cell){row[i] ? kind_of_field(&fields[i]) : CELL_NULL, row[i], lengths[i]});
        if (!fits)
            return false;
    }
    if (session->awaited)
        return false;
    library.mysql_free_result(session->rows);
    session->rows = NULL;
    return !library.mysql_errno(session->mysql) || fail(session, statement);
}

/* The server's count is of changed rows only for a single statement that writes them. */
static bool count_changes(MYSQL *mysql, const Statement *statement, Results *results) {
    Token verb = statement->verb;
    bool has_rows = library.mysql_field_count(mysql) > 0;
    int64_t affected = has_rows ? 0 : (int64_t)library.mysql_affected_rows(mysql);
    bool is_hidden = token_is(verb, "CALL") || token_is(verb, "EXECUTE");
    if (statement_writes_rows(statement))
        results->changes += has_rows ? (int64_t)insdog->length(results->rows) : affected;
    else if (token_is(verb, "LOAD") || token_is(verb, "WITH"))
        results->changes += affected;
    else if (!token_is(verb, "CREATE") && !token_is(verb, "ALTER") && !token_is(verb, "DROP") &&
             !token_is(verb, "SELECT"))
        is_hidden |= affected > 0;
    if ((is_hidden || library.mysql_more_results(mysql)) && insdog->reads_result("changes"))
        return statement_fail(statement, 0,
                              "the server does not report the 'changes' of this statement; count "
                              "the rows with a query");
    return true;
}

/* Tells the host of the file in LOAD DATA LOCAL INFILE 'PATH'. */
static void note_local_file(const Statement *statement) {
    Token token = token_before(statement->sql);
    while (token.kind != TOKEN_END && token.kind != TOKEN_STRING)
        token = token_after(DIALECT_MARIADB, token);
    if (token.kind == TOKEN_STRING)
        insdog->reads_file(text_copy(token.start + 1, (size_t)(token.end - token.start) - 2));
}

static bool run(void *connection, const Statement *statement, Results *results) {
    Session *session = connection;
    if (session->address.allows_local_files && token_is(statement->verb, "LOAD"))
        note_local_file(statement);
    Text sql = with_values(statement);
    for (bool has_result = session_query(session, sql.data, sql.length); has_result;
         has_result = session_next_result(session)) {
        if ((library.mysql_field_count(session->mysql) &&
             !take_rows(session, statement, results)) ||
            !count_changes(session->mysql, statement, results))
            return false;
        if (!library.mysql_more_results(session->mysql))
            return true;
    }
    return fail(session, statement);
}

static void *open_database(const char *db, const Statement *first) {
    return session_open(db, first);
}

static bool is_in_transaction(void *connection) {
    const Session *session = connection;
    unsigned status = 0;
    library.mariadb_get_infov(session->mysql, MARIADB_CONNECTION_SERVER_STATUS, &status);
    return status & SERVER_STATUS_IN_TRANS;
}

static void close_database(void *connection) {
    session_close(connection);
}

const Driver mariadb_driver = {DIALECT_MARIADB, open_database, run, is_in_transaction,
                               close_database};
