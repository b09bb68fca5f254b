#include "session.h"

#include "../../shared/clock.h"
#include "connection.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

/* DROP DATABASE waits five seconds for sessions to end, so a service that runs it gets its turn
 * even while steps poll that database. */
enum { LONGEST_LIFE_MS = 1000 };

/* DISCARD ALL in parts, which unlike it can share a round trip with our own settings. */
#define RESET_SESSION                                                                              \
    "RESET ALL; SET SESSION AUTHORIZATION DEFAULT; RESET ROLE; CLOSE ALL; DEALLOCATE ALL; "        \
    "UNLISTEN *; SELECT pg_catalog.pg_advisory_unlock_all(); DISCARD TEMP; DISCARD SEQUENCES; "

/* Finds what a plain statement could set off that no reset undoes. A custom setting, above all,
 * stays defined for the life of a session, and the server does not list those. Objects from 16384
 * on are the user's, 2078 is set_config, and 2880 to 2891 handle advisory locks, which another slot
 * could see before the reset has run. */
#define FIND_LASTING_EFFECTS                                                                       \
    "SELECT FROM pg_catalog.pg_proc WHERE oid >= 16384 AND (proconfig::text ~ '[{,\"]\\w+\\.' "    \
    "OR prolang NOT IN (12, 13, 14) AND prolang <> ALL (SELECT oid FROM pg_catalog.pg_language "   \
    "WHERE lanname = 'plpgsql') OR prolang <> 13 AND prosrc = '' OR prosrc ~* "                    \
    "'set_config|setseed|advisory|dblink|_fdw|pg_terminate|\\m(execute|alter|load|grant|revoke)"   \
    "\\M|"                                                                                         \
    "set\\s+(local\\s+|session\\s+)?\"?\\w+\"?\\.') "                                              \
    "UNION ALL SELECT FROM pg_catalog.pg_rewrite WHERE oid >= 16384 "                              \
    "AND ev_action::text ~ ':funcid (2078|288[0-9]|289[01]) ' LIMIT 1"

/* How far a step's effects may reach beyond the rows of its database, from least to most. */
typedef enum {
    REACH_ROWS,
    REACH_DATABASES, /* it needs other databases free, but leaves its session as it was */
    REACH_SESSIONS   /* it may change its session for good, or see or change other ones */
} Reach;

static struct {
    PGconn *connection;
    char *url;
    int64_t opened_ms;
    Reach reach; /* of the latest step */
    bool is_pooled;
    bool is_vetted; /* FIND_LASTING_EFFECTS has found nothing */
    bool may_keep;
    bool is_resetting; /* the answer to RESET_SESSION has not been read */
} session;

static Reach reach_of_statement(const Statement *statement) {
    static const char *const plain_verbs[] = {
        "SELECT",   "INSERT",    "UPDATE",  "DELETE",   "MERGE",  "WITH",
        "VALUES",   "TABLE",     "BEGIN",   "START",    "COMMIT", "END",
        "ROLLBACK", "SAVEPOINT", "RELEASE", "TRUNCATE", "SHOW",   NULL};
    static const char *const far_words[] = {"pg_", "set_config", "setseed", "dblink", NULL};
    Token verb = statement->verb;
    if ((token_is(verb, "CREATE") || token_is(verb, "DROP")) &&
        token_is(token_after_space(DIALECT_POSTGRES, verb), "DATABASE"))
        return REACH_DATABASES;
    for (const char *const *word = far_words; *word; word++)
        if (strcasestr(statement->sql, *word))
            return REACH_SESSIONS;
    for (const char *const *plain = plain_verbs; *plain; plain++)
        if (token_is(verb, *plain))
            return REACH_ROWS;
    return REACH_SESSIONS;
}

static void close_session(void) {
    if (session.connection)
        connection_close(session.connection, !session.is_resetting);
    free(session.url);
    memset(&session, 0, sizeof session);
}

static bool finish_reset(void) {
    PGresult *result = connection_await(session.connection, true);
    session.is_resetting = false;
    bool is_reset = result && PQtransactionStatus(session.connection) == PQTRANS_IDLE;
    PQclear(result);
    return is_reset;
}

/* An idle session is sent nothing but the news of its end. */
static bool can_serve(const char *url) {
    return session.url && strcmp(session.url, url) == 0 &&
           now_ms() - session.opened_ms < LONGEST_LIFE_MS && finish_reset() &&
           poll(&(struct pollfd){PQsocket(session.connection), POLLIN, 0}, 1, 0) == 0;
}

/* A pooler greets its clients with a process id of its own making. */
static bool is_pooled(PGconn *connection) {
    PGresult *id =
        connection_await(connection, PQsendQuery(connection, "SELECT pg_catalog.pg_backend_pid()"));
    bool is_direct =
        PQntuples(id) && strtol(PQgetvalue(id, 0, 0), NULL, 10) == PQbackendPID(connection);
    PQclear(id);
    return !is_direct;
}

static bool vet_database(void) {
    PGconn *connection = session.connection;
    if (!session.is_vetted) {
        PGresult *found =
            connection_await(connection, PQsendQuery(connection, FIND_LASTING_EFFECTS));
        session.is_vetted = found && !PQntuples(found);
        PQclear(found);
    }
    return session.is_vetted;
}

PGconn *session_begin(const char *url, const Statement *first) {
    Reach reach = REACH_ROWS;
    bool runs_functions = false;
    for (const Statement *statement = first; statement; statement = statement->next) {
        Reach own = reach_of_statement(statement);
        reach = own > reach ? own : reach;
        runs_functions |= own == REACH_ROWS;
    }
    if (reach == REACH_SESSIONS || !can_serve(url))
        close_session();
    insdog->explain("db: %s", url);
    if (!session.connection) {
        if (!(session.connection = connection_open(url)))
            return NULL;
        session.url = strdup(url);
        session.opened_ms = now_ms();
        session.is_pooled = is_pooled(session.connection);
    }
    session.reach = reach;
    session.may_keep =
        !session.is_pooled && reach != REACH_SESSIONS && (!runs_functions || vet_database());
    if (reach != REACH_ROWS || !session.may_keep)
        insdog->release_others();
    return session.connection;
}

/* The server resets the session while the host judges this step and prepares the next. */
void session_end(void) {
    PGconn *connection = session.connection;
    bool is_idle = insdog->time_left() && PQtransactionStatus(connection) == PQTRANS_IDLE;
    /* A pooler's session outlives the connection, and the application may share it. So a step that
     * only queries and changes rows leaves its settings alone. */
    if (session.is_pooled && is_idle)
        connection_command(connection,
                           session.reach == REACH_SESSIONS ? "DISCARD ALL" : "DISCARD TEMP");
    session.is_resetting =
        session.may_keep && is_idle &&
        PQsendQuery(connection,
                    insdog->format(RESET_SESSION "%s", connection_settings(connection))) &&
        connection_flush(connection);
    if (session.is_resetting)
        insdog->hold(close_session);
    else
        close_session();
}
