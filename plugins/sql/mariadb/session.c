#include "session.h"

#include "../../shared/clock.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum {
    LONGEST_WAIT_MS = 100, /* the signal to stop may come just before a wait */
    TIME_TO_END_MS = 1000, /* of the two seconds that a stopped step has */
    LONGEST_USE_MS = 1000  /* of one connection, after which changed privileges take effect */
};

/* The connection that a step has left for the next. */
static struct {
    MYSQL *mysql;
    char *url;
    int64_t opened;
} kept;

static bool has_time(const Session *session) {
    return session->deadline ? now_ms() < session->deadline : insdog->time_left() > 0;
}

/* Gives the awaited events once the socket is ready, or 0 if the time is up. */
static int await(const Session *session) {
    int awaited = session->awaited & (MYSQL_WAIT_READ | MYSQL_WAIT_WRITE);
    struct pollfd socket = {.fd = library.mysql_get_socket(session->mysql),
                            .events = awaited & MYSQL_WAIT_WRITE ? POLLOUT : POLLIN};
    while (awaited && has_time(session))
        if (poll(&socket, 1, LONGEST_WAIT_MS) > 0)
            return awaited;
    return 0;
}

bool session_query(Session *session, const char *sql, size_t length) {
    int failure = 0;
    session->awaited = library.mysql_real_query_start(&failure, session->mysql, sql, length);
    for (int events = 0; (events = await(session));)
        session->awaited = library.mysql_real_query_cont(&failure, session->mysql, events);
    return !session->awaited && !failure;
}

bool session_next_result(Session *session) {
    int failure = 0;
    session->awaited = library.mysql_next_result_start(&failure, session->mysql);
    for (int events = 0; (events = await(session));)
        session->awaited = library.mysql_next_result_cont(&failure, session->mysql, events);
    return !session->awaited && !failure;
}

MYSQL_ROW session_fetch_row(Session *session) {
    MYSQL_ROW row = NULL;
    session->awaited = library.mysql_fetch_row_start(&row, session->rows);
    for (int events = 0; (events = await(session));)
        session->awaited = library.mysql_fetch_row_cont(&row, session->rows, events);
    return session->awaited ? NULL : row;
}

static bool reset(Session *session) {
    int failure = 0;
    session->awaited = library.mysql_reset_connection_start(&failure, session->mysql);
    for (int events = 0; (events = await(session));)
        session->awaited = library.mysql_reset_connection_cont(&failure, session->mysql, events);
    return !session->awaited && !failure;
}

static void set_options(MYSQL *mysql, const Address *address) {
    /* Left to itself, the connector takes `localhost` for the system's socket, whatever the port.
     */
    unsigned protocol = address->socket ? MYSQL_PROTOCOL_SOCKET : MYSQL_PROTOCOL_TCP;
    library.mysql_options(mysql, MYSQL_OPT_PROTOCOL, &protocol);
    library.mysql_options(mysql, MYSQL_OPT_NONBLOCK, NULL);
    library.mysql_options(mysql, MYSQL_SET_CHARSET_NAME, "utf8mb4");
    library.mysql_options(mysql, MYSQL_OPT_LOCAL_INFILE, &(unsigned){address->allows_local_files});
    if (address->ssl_ca) {
        library.mysql_options(mysql, MYSQL_OPT_SSL_CA, address->ssl_ca);
        library.mysql_options(mysql, MYSQL_OPT_SSL_VERIFY_SERVER_CERT, &(my_bool){true});
    }
}

static bool log_in(Session *session) {
    const Address *address = &session->address;
    MYSQL *connected = NULL;
    if (!(session->mysql = library.mysql_init(NULL)))
        abort(); /* out of memory */
    set_options(session->mysql, address);
    /* With FOUND_ROWS an UPDATE counts the rows that it matched, as on the other databases. */
    session->awaited = library.mysql_real_connect_start(
        &connected, session->mysql, address->socket ? NULL : address->host, address->user,
        address->password, address->database, address->port, address->socket,
        CLIENT_FOUND_ROWS | CLIENT_MULTI_STATEMENTS);
    for (int events = 0; (events = await(session));)
        session->awaited = library.mysql_real_connect_cont(&connected, session->mysql, events);
    return !session->awaited && connected;
}

static bool is_busy(const Session *session) {
    return session->awaited || session->rows || library.mysql_more_results(session->mysql);
}

/* The connector would read a busy connection to its end, so that one is cut first. */
static void disconnect(Session *session) {
    if (is_busy(session))
        shutdown(library.mysql_get_socket(session->mysql), SHUT_RDWR);
    library.mysql_free_result(session->rows);
    library.mysql_close(session->mysql);
}

static void release(void) {
    if (kept.mysql)
        library.mysql_close(kept.mysql);
    kept.mysql = NULL;
}

/* A reset undoes all that these statements leave, but neither USE nor SET ROLE. */
static bool only_touches_rows(const Statement *statement) {
    for (; statement; statement = statement->next)
        if (!token_is(statement->verb, "SELECT") && !statement_writes_rows(statement))
            return false;
    return true;
}

/* An idle connection has something to read only if the server has ended it. */
static bool kept_serves(const char *url) {
    return kept.mysql && kept.url && strcmp(kept.url, url) == 0 &&
           now_ms() - kept.opened < LONGEST_USE_MS &&
           poll(&(struct pollfd){library.mysql_get_socket(kept.mysql), POLLIN, 0}, 1, 0) == 0;
}

Session *session_open(const char *url, const Statement *first) {
    Session *session = insdog->allocate(sizeof(Session));
    if (!address_read(&session->address, url) || !library_load())
        return NULL;
    /* The path of a socket may be relative, and so name another server in the next step. */
    session->may_be_kept = only_touches_rows(first) && !session->address.socket;
    if (session->may_be_kept && kept_serves(url)) {
        session->mysql = kept.mysql;
        kept.mysql = NULL;
        return session;
    }
    release();
    if (!only_touches_rows(first))
        insdog->release_others();
    free(kept.url);
    kept.url = strdup(url);
    kept.opened = now_ms();
    if (log_in(session))
        return session;
    /* A refusal is a result that a step may expect, unlike a timeout. */
    if (session->awaited)
        insdog->explain("it was still connecting");
    else
        insdog->fail("cannot connect: %s", library.mysql_error(session->mysql));
    disconnect(session);
    return NULL;
}

/* The server runs a statement on after its client has gone, until another connection ends it. */
static void cancel(const Session *session) {
    Session other = {.address = session->address, .deadline = session->deadline};
    other.address.database = NULL;
    const char *sql = insdog->format("KILL %lu", library.mysql_thread_id(session->mysql));
    if (!log_in(&other) || !session_query(&other, sql, strlen(sql)))
        insdog->explain("cannot cancel the statement: %s",
                        other.awaited ? "no answer" : library.mysql_error(other.mysql));
    disconnect(&other);
}

/* A reset frees the session's locks before it answers, which closing does not. MySQL's also takes
 * back the character set, so only a connection to MariaDB is kept. */
void session_close(Session *session) {
    session->deadline = now_ms() + TIME_TO_END_MS;
    if (is_busy(session)) {
        cancel(session);
    } else if (reset(session) && session->may_be_kept &&
               library.mariadb_connection(session->mysql)) {
        kept.mysql = session->mysql;
        insdog->hold(release);
        return;
    }
    disconnect(session);
}
