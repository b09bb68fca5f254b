/* The `sql` act. */
#include "driver.h"
#include "passwords.h"

static const Driver *find_driver(const char *db) {
    if (text_starts_with(db, SQLITE_SCHEME))
        return &sqlite_driver;
    if (!passwords_mask(db))
        return NULL;
    if (text_starts_with(db, "mysql://") || text_starts_with(db, "mariadb://")) {
#ifdef HAS_LIBMARIADB
        return &mariadb_driver;
#else
        insdog->error("this build has no MySQL support; install libmariadb (Debian: "
                      "libmariadb-dev) and build insdog again");
        return NULL;
#endif
    }
    if (!text_starts_with(db, "postgres://") && !text_starts_with(db, "postgresql://")) {
        passwords_mask_malformed(db);
        insdog->error("'db' must start with sqlite:, postgres:// or postgresql://, or with "
                      "mysql:// or mariadb://");
        return NULL;
    }
#ifdef HAS_LIBPQ
    return postgres_check_url(db) ? &postgres_driver : NULL;
#else
    insdog->error("this build has no PostgreSQL support; install libpq (Debian: libpq-dev) and "
                  "build insdog again");
    return NULL;
#endif
}

/* Explains the statement that failed, or else the one that `expect` is most likely about. */
static void run_all(const Driver *driver, void *connection, const Statement *first) {
    Results results = {0};
    const Statement *last = NULL;
    for (const Statement *statement = first; statement; statement = statement->next) {
        last = statement;
        if (!insdog->time_left() || !driver->run(connection, statement, &results)) {
            statement_explain(statement);
            return;
        }
    }
    if (last)
        statement_explain(results.statement ? results.statement : last);
    if (driver->is_in_transaction(connection))
        insdog->error(
            "a transaction was left open, and is rolled back; it cannot outlast its step, "
            "so end it with COMMIT or ROLLBACK");
    else
        results_give(&results);
}

static void sql(void) {
    const char *db = option_text("db");
    const Driver *driver = db ? find_driver(db) : NULL;
    Source source;
    const Statement *first = NULL;
    if (!driver || !source_read(&source) || !script_read(&source, driver->dialect, &first))
        return;
    if (!first && !source.file) {
        insdog->error("'query' holds no statement");
        return;
    }
    void *connection = driver->open(db, first);
    if (!connection)
        return;
    run_all(driver, connection, first);
    driver->close(connection);
}

INSDOG_PLUGIN {
    insdog->add_act("sql", sql, 0, "Runs SQL on SQLite, PostgreSQL, MySQL or MariaDB");
    insdog->add_option("db", INSDOG_REQUIRED | INSDOG_SCALAR | INSDOG_URL,
                       "sqlite:PATH, sqlite://PATH, or USER:PASSWORD@HOST/NAME after postgres://, "
                       "postgresql://, mysql:// or mariadb://");
    insdog->add_option("query", INSDOG_ONE_OF | INSDOG_CODE | INSDOG_SCALAR,
                       "SQL, which takes values from 'params' and names from 'identifiers'");
    insdog->add_option("file", INSDOG_ONE_OF | INSDOG_SCALAR,
                       "the path of a script to run instead");
    insdog->add_option("params", 0, "values to bind: a list for ?, ?1 or $1, a mapping for :name");
    insdog->add_option("identifiers", 0, "names to quote: {table: users} fills {table}");
    insdog->add_result("rows", "of the last statement that has columns, as mappings");
    insdog->add_result("count", "the number of those rows");
    insdog->add_result("changes", "the rows that all statements inserted, updated or deleted");
    insdog->add_result("error", "the code and message of the statement that failed");
    insdog->add_example(
        "sql: {db: \"sqlite:a.db\", query: \"SELECT * FROM users WHERE id = ?\", params: [7]}");
}
