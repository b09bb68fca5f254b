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

static Token next(Token token) {
    return token_after_space(DIALECT_POSTGRES, token);
}

static Token skip_word(Token token, const char *word) {
    return token_is(token, word) ? next(token) : token;
}

static Token skip_parentheses(Token token) {
    for (int depth = 0; token.kind != TOKEN_END && (depth || token_is(token, "("));) {
        depth += token_is(token, "(") - token_is(token, ")");
        token = next(token);
        if (!depth)
            break;
    }
    return token;
}

/* Skips a clause that starts with the word `first`, and ends with a name after the word `last`. */
static Token skip_clause(Token token, const char *first, const char *last) {
    if (!token_is(token, first))
        return token;
    while (token.kind != TOKEN_END && !token_is(token, last))
        token = next(token);
    return next(next(token));
}

/* Which parts of a WITH statement write. The verbs are not reserved words, so only their place
 * tells them from names. */
typedef struct Writes {
    bool in_named_query, in_main_query;
} Writes;

static Writes find_writes(Token with) {
    Writes writes = {0};
    Token token = token_is(next(with), "RECURSIVE") ? next(with) : with;
    do {
        Token name = next(token);
        token = skip_parentheses(next(name));
        if (!token_is(token, "AS")) /* as in WITH TIME ZONE */
            return writes;
        token = skip_word(skip_word(next(token), "NOT"), "MATERIALIZED");
        if (!token_is(token, "(")) /* as in WITH ORDINALITY AS t */
            return writes;
        writes.in_named_query |= is_write(next(token));
        token = skip_clause(skip_parentheses(token), "SEARCH", "SET");
        token = skip_clause(token, "CYCLE", "USING");
    } while (token_is(token, ","));
    writes.in_main_query = is_write(token);
    return writes;
}

static bool has_nested_write(const Statement *statement) {
    Token previous = token_before(statement->sql);
    for (Token token; (token = next(previous)).kind != TOKEN_END; previous = token) {
        Writes writes = token_is(token, "WITH") ? find_writes(token) : (Writes){0};
        if (writes.in_named_query || (writes.in_main_query && token_is(previous, "(")))
            return true;
    }
    return false;
}

bool changes_are_hidden(const Statement *statement) {
    Token verb = statement->verb;
    if (token_is(verb, "DO") || token_is(verb, "CALL") ||
        (token_is(verb, "COPY") && !statement->copy_data))
        return true;
    if (token_is(verb, "CREATE")) { /* a function or a rule only defines its writes */
        Token object = next(verb);
        if (token_is(object, "OR") || token_is(object, "FUNCTION") ||
            token_is(object, "PROCEDURE") || token_is(object, "RULE"))
            return false;
    }
    return !token_is(verb, "PREPARE") && has_nested_write(statement);
}

bool changes_need_measuring(const Statement *statement) {
    Token verb = statement->verb;
    return token_is(verb, "SELECT") || token_is(verb, "VALUES") || token_is(verb, "TABLE") ||
           token_is(verb, "(") || token_is(verb, "EXECUTE") || token_is(verb, "EXPLAIN") ||
           token_is(verb, "FETCH") ||
           (token_is(verb, "WITH") &&
            !find_writes(next(token_before(statement->sql))).in_main_query);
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
