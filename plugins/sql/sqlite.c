#include "driver.h"
#include "sqlite_errors.h"
#include "sqlite_files.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { INSTRUCTIONS_A_LOOK = 10000, LONGEST_PAUSE_MS = 20, NUMBER_ROOM = 32 };

static int must_stop(void *unused) {
    (void)unused;
    return !insdog->time_left();
}

static int wait_for_lock(void *unused, int tries) {
    if (must_stop(unused)) {
        insdog->explain("another connection has the database locked");
        return false;
    }
    sqlite3_sleep(tries < LONGEST_PAUSE_MS ? tries + 1 : LONGEST_PAUSE_MS);
    return true;
}

/* The ./ keeps SQLite from reading a name that starts with file: as a URI. */
static const char *file_name(const char *path) {
    return *path == '/' || strcmp(path, ":memory:") == 0 ? path : insdog->format("./%s", path);
}

static void *open_database(const char *db, const Statement *first) {
    (void)first;
    insdog->explain("db: %s", db);
    const char *path = db + strlen(SQLITE_SCHEME);
    path += text_starts_with(path, "//") ? 2 : 0;
    if (!*path) {
        insdog->error("'db' needs a path after " SQLITE_SCHEME);
        return NULL;
    }
    if (strcmp(path, ":memory:") != 0 && access(path, F_OK) != 0)
        insdog->explain("there was no file '%s' before this step", path);
    sqlite3 *connection = NULL;
    if (sqlite3_open_v2(file_name(path), &connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE,
                        sqlite_declaring_vfs()) != SQLITE_OK) {
        int cause = sqlite3_system_errno(connection);
        insdog->error("cannot open '%s': %s", path,
                      cause ? strerror(cause) : sqlite3_errmsg(connection));
        sqlite3_close(connection);
        return NULL;
    }
    sqlite3_progress_handler(connection, INSTRUCTIONS_A_LOOK, must_stop, NULL);
    sqlite3_busy_handler(connection, wait_for_lock, NULL);
    return connection;
}

static int significant_digits(const char *number) {
    int count = 0;
    int up_to_last_nonzero = 0;
    for (const char *at = number + strspn(number, "-0."); *at && !strchr("eE", *at); at++) {
        count += *at != '.';
        up_to_last_nonzero = *at > '0' ? count : up_to_last_nonzero;
    }
    return up_to_last_nonzero;
}

/* One that SQLite's types would round goes as text. */
static int bind_number(sqlite3_stmt *prepared, int number, const char *spelling) {
    errno = 0;
    if (!strpbrk(spelling, ".eE")) {
        sqlite3_int64 whole = strtoll(spelling, NULL, 10);
        if (!errno)
            return sqlite3_bind_int64(prepared, number, whole);
    } else {
        double real = strtod(spelling, NULL);
        bool is_in_range = !errno || fpclassify(real) == FP_SUBNORMAL;
        if (is_in_range && significant_digits(spelling) <= DBL_DECIMAL_DIG)
            return sqlite3_bind_double(prepared, number, real);
    }
    return sqlite3_bind_text(prepared, number, spelling, -1, SQLITE_STATIC);
}

static int bind_parameter(sqlite3_stmt *prepared, int number, const Parameter *parameter) {
    const insdog_value *value = parameter->value;
    if (parameter->blob)
        return sqlite3_bind_blob64(prepared, number, parameter->blob->data, parameter->blob->length,
                                   SQLITE_STATIC);
    switch (insdog->kind(value)) {
    case INSDOG_NULL:
        return sqlite3_bind_null(prepared, number);
    case INSDOG_BOOL:
        return sqlite3_bind_int(prepared, number, insdog->boolean(value, false));
    case INSDOG_NUMBER:
        return bind_number(prepared, number, insdog->text(value));
    case INSDOG_TEXT:
        return sqlite3_bind_text64(prepared, number, insdog->text(value), insdog->length(value),
                                   SQLITE_STATIC, SQLITE_UTF8);
    default:
        return sqlite3_bind_text(prepared, number, insdog->json(value), -1, SQLITE_STATIC);
    }
}

/* With as few digits as give the same number back. SQLite's own text stops at 15. */
static const char *spell_real(double real, char room[NUMBER_ROOM]) {
    if (isinf(real))
        return real < 0 ? "-Infinity" : "Infinity";
    int length = 0;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = snprintf(room, NUMBER_ROOM, "%.*g", digits, real);
        if (strtod(room, NULL) == real)
            break;
    }
    if (!strpbrk(room, ".e"))
        memcpy(room + length, ".0", sizeof ".0");
    return room;
}

static bool is_declared(sqlite3_stmt *prepared, int column, const char *prefix) {
    const char *type = sqlite3_column_decltype(prepared, column);
    return type && strncasecmp(type, prefix, strlen(prefix)) == 0;
}

static Cell read_cell(sqlite3_stmt *prepared, int column, char room[NUMBER_ROOM]) {
    int type = sqlite3_column_type(prepared, column);
    if (type == SQLITE_NULL)
        return (Cell){CELL_NULL, NULL, 0};
    if (type == SQLITE_FLOAT) {
        const char *spelling = spell_real(sqlite3_column_double(prepared, column), room);
        return (Cell){CELL_JSON, spelling, strlen(spelling)};
    }
    if (type == SQLITE_INTEGER && is_declared(prepared, column, "BOOL")) {
        sqlite3_int64 number = sqlite3_column_int64(prepared, column);
        if (number == 0 || number == 1)
            return cell_of_truth(number);
    }
    Cell cell = {.kind = CELL_BLOB};
    if (type == SQLITE_BLOB) {
        cell.data = sqlite3_column_blob(prepared, column);
    } else {
        bool is_json = type == SQLITE_INTEGER || is_declared(prepared, column, "JSON");
        cell.kind = is_json ? CELL_JSON : CELL_TEXT;
        cell.data = sqlite3_column_text(prepared, column);
    }
    cell.length = (size_t)sqlite3_column_bytes(prepared, column);
    return cell;
}

static void begin_rows(sqlite3_stmt *prepared, const Statement *statement, Results *results) {
    int count = sqlite3_column_count(prepared);
    const char **names = insdog->allocate((size_t)count * sizeof(char *));
    for (int i = 0; i < count; i++)
        names[i] = insdog->format("%s", sqlite3_column_name(prepared, i));
    results_begin(results, statement, names, count);
}

static bool add_row(sqlite3_stmt *prepared, Results *results) {
    char room[NUMBER_ROOM];
    bool fits = results_add_row(results);
    for (int i = 0; fits && i < sqlite3_column_count(prepared); i++) {
        Cell cell = read_cell(prepared, i, room);
        /* Only the error code tells an empty blob from a value that there was no memory for. */
        if (!cell.data && sqlite3_errcode(sqlite3_db_handle(prepared)) == SQLITE_NOMEM)
            return sqlite_fail(sqlite3_db_handle(prepared), results->statement);
        fits = results_add_cell(results, i, cell);
    }
    return fits;
}

/* After any other statement, sqlite3_changes tells of an earlier one. */
static bool changes_rows(sqlite3_stmt *prepared, const Statement *statement) {
    return statement_writes_rows(statement) ||
           (token_is(statement->verb, "WITH") && !sqlite3_stmt_readonly(prepared));
}

/* SQLite does not wait for a write lock while it holds a read lock, lest two wait for each other.
 * Outside a transaction, starting over lets go of ours. */
static int first_step(sqlite3_stmt *prepared) {
    bool is_alone = sqlite3_get_autocommit(sqlite3_db_handle(prepared));
    int status = sqlite3_step(prepared);
    for (int tries = 0;
         status == SQLITE_BUSY && is_alone && !must_stop(NULL) && wait_for_lock(NULL, tries);
         tries++) {
        sqlite3_reset(prepared);
        status = sqlite3_step(prepared);
    }
    return status;
}

static bool execute(sqlite3_stmt *prepared, const Statement *statement, Results *results) {
    sqlite3 *connection = sqlite3_db_handle(prepared);
    for (int i = 0; i < statement->parameter_count; i++)
        if (bind_parameter(prepared, i + 1, statement->parameters[i]) != SQLITE_OK)
            return sqlite_fail(connection, statement);
    /* The first step may prepare it again, with other columns, if the schema has changed. */
    int status = first_step(prepared);
    bool has_columns = sqlite3_column_count(prepared) > 0;
    if (has_columns)
        begin_rows(prepared, statement, results);
    for (; status == SQLITE_ROW; status = sqlite3_step(prepared))
        if (has_columns && !add_row(prepared, results))
            return false;
    if (status != SQLITE_DONE)
        return sqlite_fail(connection, statement);
    results->changes += changes_rows(prepared, statement) ? sqlite3_changes(connection) : 0;
    return true;
}

static bool run(void *connection, const Statement *statement, Results *results) {
    sqlite3_stmt *prepared = NULL;
    if (sqlite3_prepare_v2(connection, statement->sql, -1, &prepared, NULL) != SQLITE_OK)
        return sqlite_fail(connection, statement);
    bool has_passed = !prepared || execute(prepared, statement, results);
    sqlite3_finalize(prepared);
    return has_passed;
}

static bool is_in_transaction(void *connection) {
    return !sqlite3_get_autocommit(connection);
}

static void close_database(void *connection) {
    sqlite3_close(connection);
    /* Their pragmas set these for the whole process, and so for later steps. */
    sqlite3_hard_heap_limit64(0);
    sqlite3_soft_heap_limit64(0);
}

const Driver sqlite_driver = {DIALECT_SQLITE, open_database, run, is_in_transaction,
                              close_database};
