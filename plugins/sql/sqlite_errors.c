#include "sqlite_errors.h"

#define NAMED(code)                                                                                \
    { code, #code }

/* The library has no function that names a code. */
static const struct {
    int code;
    const char *name;
} names[] = {NAMED(SQLITE_ERROR),
             NAMED(SQLITE_INTERNAL),
             NAMED(SQLITE_PERM),
             NAMED(SQLITE_ABORT),
             NAMED(SQLITE_BUSY),
             NAMED(SQLITE_LOCKED),
             NAMED(SQLITE_NOMEM),
             NAMED(SQLITE_READONLY),
             NAMED(SQLITE_INTERRUPT),
             NAMED(SQLITE_FULL),
             NAMED(SQLITE_PROTOCOL),
             NAMED(SQLITE_SCHEMA),
             NAMED(SQLITE_TOOBIG),
             NAMED(SQLITE_CONSTRAINT),
             NAMED(SQLITE_MISMATCH),
             NAMED(SQLITE_AUTH),
             NAMED(SQLITE_RANGE),
             NAMED(SQLITE_CONSTRAINT_CHECK),
             NAMED(SQLITE_CONSTRAINT_FOREIGNKEY),
             NAMED(SQLITE_CONSTRAINT_NOTNULL),
             NAMED(SQLITE_CONSTRAINT_PRIMARYKEY),
             NAMED(SQLITE_CONSTRAINT_TRIGGER),
             NAMED(SQLITE_CONSTRAINT_UNIQUE),
             NAMED(SQLITE_CONSTRAINT_ROWID)};

static const char *find_name(int code) {
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (names[i].code == code)
            return names[i].name;
    return NULL;
}

bool sqlite_fail(sqlite3 *connection, const Statement *statement) {
    size_t offset = 0;
#if SQLITE_VERSION_NUMBER >= 3038000
    if (sqlite3_error_offset(connection) > 0)
        offset = (size_t)sqlite3_error_offset(connection);
#endif
    const char *message = sqlite3_errmsg(connection);
    int primary = sqlite3_errcode(connection);
    /* The codes that have no name here say that the file is unreadable or no database. */
    if (!find_name(primary))
        return statement_fail(statement, offset, message);
    const char *extended = find_name(sqlite3_extended_errcode(connection));
    StatementError error = {extended ? extended : find_name(primary), message, message};
    if (primary == SQLITE_BUSY && insdog->time_left())
        error.shown = insdog->format("%s; a transaction that has read cannot wait to write, so "
                                     "start it with BEGIN IMMEDIATE",
                                     message);
    return statement_reject(statement, offset, error);
}
