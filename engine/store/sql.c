#include "store/sql.h"

#include <string.h>

bool sql_fail(Sql *sql, const char *cause) {
    sql->failures++;
    if (!sql->error)
        sql->error = arena_strdup(&sql->arena, cause);
    return false;
}

bool sql_check(Sql *sql, int code) {
    if (code == SQLITE_OK)
        return true;
    if (!sql->error)
        sql->error_code = code;
    return sql_fail(sql, sqlite3_errmsg(sql->database));
}

bool sql_open(Sql *sql, const char *path) {
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    return sql_check(sql, sqlite3_open_v2(path, &sql->database, flags, NULL)) &&
           sql_check(sql, sqlite3_busy_timeout(sql->database, SQL_PATIENCE_MS));
}

void sql_close(Sql *sql) {
    for (size_t i = 0; i < sql->statements.capacity; i++)
        if (sql->statements.entries[i].key)
            sqlite3_finalize(sql->statements.entries[i].value);
    sqlite3_close(sql->database);
    map_free(&sql->statements);
    arena_free(&sql->arena);
}

bool sql_script(Sql *sql, const char *text) {
    return sql_check(sql, sqlite3_exec(sql->database, text, NULL, NULL, NULL));
}

int64_t sql_integer(Sql *sql, const char *text) {
    sqlite3_stmt *statement = sql_statement(sql, text);
    int64_t number = sql_next(sql, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return number;
}

sqlite3_stmt *sql_statement(Sql *sql, const char *text) {
    sqlite3_stmt *statement = map_get(&sql->statements, text);
    if (statement) {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
    } else if (sql_check(sql, sqlite3_prepare_v2(sql->database, text, -1, &statement, NULL))) {
        *map_slot(&sql->statements, arena_strdup(&sql->arena, text)) = statement;
    }
    return statement;
}

void sql_bind_integer(Sql *sql, sqlite3_stmt *statement, int index, int64_t number) {
    if (statement)
        sql_check(sql, sqlite3_bind_int64(statement, index, number));
}

void sql_bind_text(Sql *sql, sqlite3_stmt *statement, int index, const char *text) {
    if (statement) /* NOLINTNEXTLINE(performance-no-int-to-ptr): SQLite's own constant */
        sql_check(sql, sqlite3_bind_text(statement, index, text, -1, SQLITE_TRANSIENT));
}

sqlite3_stmt *sql_with_integer(Sql *sql, const char *text, int64_t first) {
    sqlite3_stmt *statement = sql_statement(sql, text);
    sql_bind_integer(sql, statement, 1, first);
    return statement;
}

sqlite3_stmt *sql_with_text(Sql *sql, const char *text, const char *first) {
    sqlite3_stmt *statement = sql_statement(sql, text);
    sql_bind_text(sql, statement, 1, first);
    return statement;
}

static int bind_lasting_text(sqlite3_stmt *statement, int index, const char *text) {
    return sqlite3_bind_text(statement, index, text, -1, SQLITE_STATIC);
}

static int bind_field(sqlite3_stmt *statement, int index, FieldType type, const void *member) {
    switch (type) {
    case FIELD_TEXT:
    case FIELD_JSON:
        return bind_lasting_text(statement, index, *(const char *const *)member);
    case FIELD_INTEGER:
        return sqlite3_bind_int64(statement, index, *(const int64_t *)member);
    case FIELD_BOOL:
        return sqlite3_bind_int(statement, index, *(const bool *)member);
    case FIELD_MICROS:
        return sqlite3_bind_double(statement, index,
                                   *(const Micros *)member > 0
                                       ? (double)*(const Micros *)member / (double)MILLISECOND
                                       : 0);
    case FIELD_STATUS:
        return bind_lasting_text(statement, index, status_name(*(const Status *)member));
    case FIELD_ROLE:
        return bind_lasting_text(statement, index, role_name(*(const Role *)member));
    }
    return SQLITE_MISUSE;
}

void sql_bind_fields(Sql *sql, sqlite3_stmt *statement, int index, const Field *fields,
                     const void *record) {
    for (const Field *field = fields; statement && field->name; field++, index++)
        sql_check(sql,
                  bind_field(statement, index, field->type, (const char *)record + field->offset));
}

bool sql_next(Sql *sql, sqlite3_stmt *statement) {
    if (statement && sqlite3_step(statement) == SQLITE_ROW)
        return true;
    sql_check(sql, sqlite3_reset(statement));
    return false;
}

const char *sql_column_text(Arena *arena, sqlite3_stmt *statement, int column) {
    return arena_strdup(arena, (const char *)sqlite3_column_text(statement, column));
}

static const Value *column_value(Arena *arena, sqlite3_stmt *statement, int column,
                                 FieldType type) {
    if (sqlite3_column_type(statement, column) == SQLITE_NULL)
        return value_null();
    if (type == FIELD_BOOL)
        return value_bool(sqlite3_column_int(statement, column) != 0);
    /* SQLite's own spelling has 15 digits, one too few for a date. */
    const char *text = type == FIELD_MICROS
                           ? arena_format(arena, "%.3f", sqlite3_column_double(statement, column))
                           : sql_column_text(arena, statement, column);
    bool is_number = type == FIELD_INTEGER || type == FIELD_MICROS;
    return value_scalar(arena, is_number ? VALUE_NUMBER : VALUE_TEXT, text, strlen(text));
}

void sql_read_fields(Sql *sql, Arena *arena, sqlite3_stmt *statement, const Field *fields,
                     void *record) {
    int column = 0;
    for (const Field *field = fields; field->name; field++, column++)
        if (!field_set(field, record, column_value(arena, statement, column, field->type)))
            sql_fail(sql, arena_format(arena, "a row has a damaged %s", field->name));
}

bool sql_run(Sql *sql, sqlite3_stmt *statement) {
    size_t failures = sql->failures;
    /* An error may have made SQLite roll back, and what follows would then commit on its own. */
    if (!statement || (sql->is_in_transaction && failures != sql->failures_at_begin))
        return false;
    while (sql_next(sql, statement))
        continue;
    return sql->failures == failures;
}

const char *sql_insert_text(Sql *sql, const char *table, const char *const *keys,
                            const Field *fields) {
    Buffer text = {0};
    size_t count = 0;
    buffer_format(&text, "INSERT INTO %s (", table);
    for (; *keys; keys++)
        buffer_format(&text, "%s%s", count++ ? "," : "", *keys);
    for (; fields->name; fields++)
        buffer_format(&text, "%s%s", count++ ? "," : "", fields->name);
    buffer_add_text(&text, ") VALUES (?");
    for (size_t i = 1; i < count; i++)
        buffer_add_text(&text, ",?");
    buffer_add_char(&text, ')');
    return buffer_finish(&text, &sql->arena);
}

sqlite3_stmt *sql_select_fields(Sql *sql, const Field *fields, const char *rest) {
    Buffer text = {0};
    for (const Field *field = fields; field->name; field++)
        buffer_format(&text, "%s%s", field == fields ? "SELECT " : ",", field->name);
    buffer_format(&text, " %s", rest);
    sqlite3_stmt *statement = sql_statement(sql, text.data);
    buffer_free(&text);
    return statement;
}

bool sql_begin(Sql *sql) {
    sql->failures_at_begin = sql->failures;
    sql->is_in_transaction = sql_run(sql, sql_statement(sql, "BEGIN IMMEDIATE"));
    return sql->is_in_transaction;
}

bool sql_end(Sql *sql) {
    sql->is_in_transaction = false;
    if (sql->failures == sql->failures_at_begin && sql_run(sql, sql_statement(sql, "COMMIT")))
        return true;
    if (!sqlite3_get_autocommit(sql->database))
        sql_script(sql, "ROLLBACK");
    return false;
}
