#include "changes.h"

#include "connection.h"

#include <stdlib.h>

static bool is_write(Token token) {
    return token_is(token, "INSERT") || token_is(token, "UPDATE") || token_is(token, "DELETE") ||
           token_is(token, "MERGE");
}

/* PQcmdTuples also counts the rows that were only read. */
int64_t changes_reported(PGresult *result, const Statement *statement) {
    Token tag = token_after(DIALECT_POSTGRES, token_before(PQcmdStatus(result)));
    bool has_written = is_write(tag) || statement->copy_data;
    return has_written ? strtoll(PQcmdTuples(result), NULL, 10) : 0;
}

/* Where a statement has the verb of a write. */
typedef struct Writes {
    bool is_outermost, is_nested;
} Writes;

static Writes find_writes(const Statement *statement) {
    Writes writes = {0};
    int depth = 0;
    Token previous = token_before(statement->sql);
    for (Token token; (token = token_after_space(DIALECT_POSTGRES, previous)).kind != TOKEN_END;
         previous = token) {
        depth += token_is(token, "(") - token_is(token, ")");
        if (is_write(token) && (token_is(previous, "(") || token_is(previous, ")")))
            *(depth ? &writes.is_nested : &writes.is_outermost) = true;
    }
    return writes;
}

bool changes_are_hidden(const Statement *statement) {
    Token verb = statement->verb;
    if (token_is(verb, "DO") || token_is(verb, "CALL") ||
        (token_is(verb, "COPY") && !statement->copy_data))
        return true;
    if (token_is(verb, "CREATE")) { /* a function or a rule only defines its writes */
        Token object = token_after_space(DIALECT_POSTGRES, verb);
        if (token_is(object, "OR") || token_is(object, "FUNCTION") ||
            token_is(object, "PROCEDURE") || token_is(object, "RULE"))
            return false;
    }
    return !token_is(verb, "PREPARE") && find_writes(statement).is_nested;
}

bool changes_need_measuring(const Statement *statement) {
    Token verb = statement->verb;
    return token_is(verb, "SELECT") || token_is(verb, "VALUES") || token_is(verb, "TABLE") ||
           token_is(verb, "(") || token_is(verb, "EXECUTE") || token_is(verb, "EXPLAIN") ||
           token_is(verb, "FETCH") ||
           (token_is(verb, "WITH") && !find_writes(statement).is_outermost);
}

int64_t changes_measure(PGconn *connection) {
    const char *sql = "SELECT coalesce(sum(n_tup_ins + n_tup_upd + n_tup_del), 0) "
                      "FROM pg_catalog.pg_stat_xact_user_tables "
                      "HAVING pg_catalog.current_setting('track_counts')::boolean";
    PGresult *result = connection_await(connection, PQsendQuery(connection, sql));
    int64_t total = PQntuples(result) ? strtoll(PQgetvalue(result, 0, 0), NULL, 10) : -1;
    PQclear(result);
    return total;
}

void changes_warn_of_truncate(const Statement *statement) {
    if (token_is(statement->verb, "TRUNCATE") && insdog->reads_result("changes"))
        statement_warn(statement, "'changes' leaves out the rows that TRUNCATE removes, which "
                                  "PostgreSQL does not report; use DELETE to count them");
}

bool changes_refuse(const Statement *statement) {
    return statement_fail(statement, 0,
                          "'changes' cannot be judged: PostgreSQL does not report the rows that "
                          "this statement changes; count them with RETURNING or a query");
}
