#include "inference.h"

#include "connection.h"
#include "types.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static Oid *open_types(const Statement *statement) {
    return insdog->allocate((size_t)statement->parameter_count * sizeof(Oid));
}

/* Both requests go in one exchange, since between two a pooler may change the session, and the
 * answer would be about another client's statement. */
static PGresult *prepare_and_describe(PGconn *connection, const Statement *statement,
                                      const Oid *types) {
    if (!PQenterPipelineMode(connection))
        return NULL;
    bool is_sent =
        PQsendPrepare(connection, "", statement->sql, statement->parameter_count, types) &&
        PQsendDescribePrepared(connection, "") && PQpipelineSync(connection);
    PQclear(connection_await(connection, is_sent));
    PGresult *described = connection_await(connection, is_sent);
    PQclear(connection_await(connection, is_sent)); /* the end of the exchange */
    PQexitPipelineMode(connection);
    return described;
}

/* What the server makes of the statement with these types. NULL if it refuses it. */
static PGresult *describe(PGconn *connection, const Statement *statement, const Oid *types) {
    /* A refusal must not abort the user's transaction. */
    bool is_guarded = PQtransactionStatus(connection) == PQTRANS_INTRANS &&
                      connection_command(connection, "SAVEPOINT insdog_types");
    PGresult *described = prepare_and_describe(connection, statement, types);
    if (is_guarded)
        connection_command(connection, "ROLLBACK TO insdog_types; RELEASE insdog_types");
    return described;
}

/* Has the server fill in the open types. NULL if it refuses the statement. */
static Oid *complete(PGconn *connection, const Statement *statement, const Oid *types) {
    PGresult *described = describe(connection, statement, types);
    Oid *completed = described ? open_types(statement) : NULL;
    for (int i = 0; completed && i < statement->parameter_count; i++)
        completed[i] = PQparamtype(described, i);
    PQclear(described);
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

static const Oid *refine(PGconn *connection, const Statement *statement, const Oid *chosen) {
    Oid *types = open_types(statement);
    bool differs = false;
    for (int i = 0; i < statement->parameter_count; i++) {
        const Parameter *parameter = statement->parameters[i];
        bool may_differ = chosen[i] == TYPE_TEXT && !would_be_respelled(parameter->value);
        types[i] = may_differ ? own_type(parameter) : chosen[i];
        differs |= types[i] != chosen[i];
    }
    return differs && complete(connection, statement, types) ? types : chosen;
}

static const Oid *impose(PGconn *connection, const Statement *statement, bool on_text_too) {
    Oid *types = open_types(statement);
    for (int i = 0; i < statement->parameter_count; i++) {
        Oid own = own_type(statement->parameters[i]);
        types[i] = own != TYPE_TEXT || on_text_too ? own : TYPE_OPEN;
    }
    return complete(connection, statement, types);
}

/* Whether the statement has a `||` beside the parameter of that index, or anywhere for -1. */
static bool has_bars(const Statement *statement, int index) {
    Token previous = token_before(statement->sql);
    for (Token token; (token = token_after_space(DIALECT_POSTGRES, previous)).kind != TOKEN_END;
         previous = token) {
        if (index < 0 && *token.start == '|')
            return true;
        if (*token.start == '$' && strtol(token.start + 1, NULL, 10) == index + 1L &&
            (*previous.start == '|' || *token_after_space(DIALECT_POSTGRES, token).start == '|'))
            return true;
    }
    return false;
}

/* The search for the lists and mappings that a write only stores, as in a text column. */
typedef struct Spelling {
    PGconn *connection;
    const Statement *statement;
    Oid *types;
    int *candidates;    /* the indexes of those whose jsonb was not the server's choice */
    PGresult *original; /* the statement's description with those as jsonb */
    bool has_bars;
} Spelling;

static void set_types(Spelling *self, int first, int count, Oid type) {
    for (int i = first; i < first + count; i++)
        self->types[self->candidates[i]] = type;
}

/* Gives candidates the type, if the statement takes it and still gives the same columns. */
static bool try_type(Spelling *self, int first, int count, Oid type) {
    set_types(self, first, count, type);
    PGresult *described = describe(self->connection, self->statement, self->types);
    bool is_same = described != NULL;
    for (int i = 0; is_same && i < PQnfields(described); i++)
        is_same = PQftype(described, i) == PQftype(self->original, i);
    PQclear(described);
    if (!is_same)
        set_types(self, first, count, TYPE_JSONB);
    return is_same;
}

/* What needs jsonb refuses json, but for `||`, which would join it as text. That operator refuses
 * an array beside JSON, so an array shows whether a value reaches it by way of a subquery. */
static void try_json(Spelling *self, int first, int count) {
    if (count > 1 && (self->has_bars || !try_type(self, first, count, TYPE_JSON))) {
        try_json(self, first, count / 2);
        try_json(self, first + count / 2, count - count / 2);
    } else if (count == 1 &&
               (!self->has_bars || (!has_bars(self->statement, self->candidates[first]) &&
                                    try_type(self, first, 1, TYPE_JSON_ARRAY)))) {
        try_type(self, first, 1, TYPE_JSON);
    }
}

/* A text column takes json and jsonb alike, but only json keeps its spelling there. `chosen` holds
 * the server's own choices, or is NULL if it made none. */
static const Oid *keep_spelling(PGconn *connection, const Statement *statement, const Oid *types,
                                const Oid *chosen) {
    Token verb = statement->verb;
    if (!token_is(verb, "INSERT") && !token_is(verb, "UPDATE") && !token_is(verb, "MERGE") &&
        !token_is(verb, "WITH"))
        return types;
    Spelling self = {connection, statement, open_types(statement),
                     .candidates =
                         insdog->allocate((size_t)statement->parameter_count * sizeof(int))};
    int count = 0;
    for (int i = 0; i < statement->parameter_count; i++) {
        self.types[i] = types[i];
        if (types[i] == TYPE_JSONB && own_type(statement->parameters[i]) == TYPE_JSONB &&
            (!chosen || chosen[i] == TYPE_TEXT))
            self.candidates[count++] = i;
    }
    if (count && (self.original = describe(connection, statement, types))) {
        self.has_bars = has_bars(statement, -1);
        try_json(&self, 0, count);
        PQclear(self.original);
    }
    return self.types;
}

const Oid *infer_types(PGconn *connection, const Statement *statement) {
    Oid *open = open_types(statement);
    if (!statement->parameter_count)
        return open;
    const Oid *chosen = complete(connection, statement, open);
    const Oid *types =
        chosen ? refine(connection, statement, chosen) : impose(connection, statement, false);
    types = types ? types : impose(connection, statement, true);
    return types ? keep_spelling(connection, statement, types, chosen) : open;
}

bool type_is_array(PGconn *connection, Oid type) {
    const char *sql =
        insdog->format("SELECT FROM pg_catalog.pg_type WHERE oid = %u AND typcategory = 'A'", type);
    PGresult *result = connection_await(connection, PQsendQuery(connection, sql));
    bool is_array = PQntuples(result) > 0;
    PQclear(result);
    return is_array;
}
