#include "inference.h"

#include "connection.h"
#include "types.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static Oid *open_types(const Statement *statement) {
    return insdog->allocate((size_t)statement->parameter_count * sizeof(Oid));
}

/* Has the server fill in the open types. NULL if it refuses the statement. */
static const Oid *complete(PGconn *connection, const Statement *statement, const Oid *types) {
    int count = statement->parameter_count;
    /* A refusal must not abort the user's transaction. */
    bool is_guarded = PQtransactionStatus(connection) == PQTRANS_INTRANS &&
                      connection_command(connection, "SAVEPOINT insdog_types");
    PGresult *prepared =
        connection_await(connection, PQsendPrepare(connection, "", statement->sql, count, types));
    PGresult *described =
        prepared ? connection_await(connection, PQsendDescribePrepared(connection, "")) : NULL;
    Oid *completed = described ? open_types(statement) : NULL;
    for (int i = 0; completed && i < count; i++)
        completed[i] = PQparamtype(described, i);
    PQclear(prepared);
    PQclear(described);
    if (is_guarded)
        connection_command(connection, "ROLLBACK TO insdog_types; RELEASE insdog_types");
    return completed;
}

/* That of the same literal in SQL. */
static Oid type_of_number(const char *spelling) {
    char *end = NULL;
    errno = 0;
    long long whole = strtoll(spelling, &end, 10);
    if (errno || *end)
        return TYPE_NUMERIC;
    return whole >= INT32_MIN && whole <= INT32_MAX ? TYPE_INT4 : TYPE_INT8;
}

static Oid own_type(const Parameter *parameter) {
    int kind = insdog->kind(parameter->value);
    if (parameter->blob)
        return TYPE_BYTEA;
    if (kind >= INSDOG_LIST)
        return TYPE_JSONB;
    if (kind == INSDOG_NUMBER)
        return type_of_number(insdog->text(parameter->value));
    return kind == INSDOG_BOOL ? TYPE_BOOL : TYPE_TEXT;
}

/* As text, 1e3 and -0 are what was typed; as numbers they would not come back so. */
static bool would_be_respelled(const insdog_value *value) {
    const char *text = insdog->text(value);
    return insdog->kind(value) == INSDOG_NUMBER &&
           (strpbrk(text, "eE") || (*text == '-' && strtod(text, NULL) == 0));
}

/* Gives own types in place of text, and `structure` to lists and mappings. NULL if that changes
 * nothing or is refused. */
static const Oid *replace_text(PGconn *connection, const Statement *statement, const Oid *chosen,
                               Oid structure) {
    Oid *types = open_types(statement);
    bool differs = false;
    for (int i = 0; i < statement->parameter_count; i++) {
        const Parameter *parameter = statement->parameters[i];
        bool may_differ = chosen[i] == TYPE_TEXT && !would_be_respelled(parameter->value);
        types[i] = may_differ ? own_type(parameter) : chosen[i];
        types[i] = may_differ && types[i] == TYPE_JSONB ? structure : types[i];
        differs |= types[i] != chosen[i];
    }
    return differs && complete(connection, statement, types) ? types : NULL;
}

/* A text column takes json and jsonb alike, but only json keeps its spelling there. */
static const Oid *refine(PGconn *connection, const Statement *statement, const Oid *chosen) {
    const Oid *types = replace_text(connection, statement, chosen, TYPE_JSON);
    types = types ? types : replace_text(connection, statement, chosen, TYPE_JSONB);
    return types ? types : chosen;
}

static const Oid *impose(PGconn *connection, const Statement *statement, bool on_text_too,
                         Oid structure) {
    Oid *types = open_types(statement);
    for (int i = 0; i < statement->parameter_count; i++) {
        Oid own = own_type(statement->parameters[i]);
        own = own == TYPE_JSONB ? structure : own;
        types[i] = own != TYPE_TEXT || on_text_too ? own : TYPE_OPEN;
    }
    return complete(connection, statement, types);
}

const Oid *infer_types(PGconn *connection, const Statement *statement) {
    Oid *open = open_types(statement);
    if (!statement->parameter_count)
        return open;
    const Oid *chosen = complete(connection, statement, open);
    if (chosen)
        return refine(connection, statement, chosen);
    for (int on_text_too = 0; !chosen && on_text_too < 2; on_text_too++) {
        chosen = impose(connection, statement, on_text_too, TYPE_JSON);
        chosen = chosen ? chosen : impose(connection, statement, on_text_too, TYPE_JSONB);
    }
    return chosen ? chosen : open;
}

bool type_is_array(PGconn *connection, Oid type) {
    const char *sql =
        insdog->format("SELECT FROM pg_catalog.pg_type WHERE oid = %u AND typcategory = 'A'", type);
    PGresult *result = connection_await(connection, PQsendQuery(connection, sql));
    bool is_array = PQntuples(result) > 0;
    PQclear(result);
    return is_array;
}
