#include "connection.h"

#include "../../shared/clock.h"
#include "../driver.h"
#include "../passwords.h"
#include "../text.h"

#include <ctype.h>
#include <fcntl.h>
#include <insdog/plugin.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    LONGEST_WAIT_MS = 100,     /* the signal to stop may come just before a wait */
    TIME_TO_CLOSE_MS = 1000,   /* of the two seconds that a stopped step has */
    CHECKS_ON_CLIENTS = 140000 /* the first server version that can */
};

static bool wait_briefly(int socket, short events) {
    return poll(&(struct pollfd){socket, events, 0}, 1, LONGEST_WAIT_MS) > 0;
}

static size_t trimmed_length(const char *message) {
    size_t length = strlen(message);
    return length - (length && message[length - 1] == '\n');
}

const char *message_trimmed(const char *message) {
    return text_copy(message, trimmed_length(message));
}

/* Without a copy, since there may be any number of them. */
static void explain_notice(void *unused, const char *message) {
    (void)unused;
    insdog->explain("%.*s", (int)trimmed_length(message), message);
}

/* PQconnectPoll leaves connect_timeout to its caller. */
static int64_t connect_deadline(PGconn *connection) {
    int64_t seconds = 0;
    PQconninfoOption *options = PQconninfo(connection);
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (option->val && strcmp(option->keyword, "connect_timeout") == 0)
            seconds = strtoll(option->val, NULL, 10);
    PQconninfoFree(options);
    return seconds > 0 && seconds < INT32_MAX ? now_ms() + seconds * 1000 : INT64_MAX;
}

/* Gives NULL, or why it did not come about. */
static const char *await_connection(PGconn *connection) {
    int64_t deadline = connect_deadline(connection);
    PostgresPollingStatusType state = PGRES_POLLING_WRITING;
    while (state != PGRES_POLLING_OK) {
        if (state == PGRES_POLLING_FAILED || PQstatus(connection) == CONNECTION_BAD)
            return message_trimmed(PQerrorMessage(connection));
        if (!insdog->time_left()) {
            insdog->explain("it was still connecting");
            return "the step must stop";
        }
        if (now_ms() > deadline)
            return "no answer within connect_timeout";
        if (wait_briefly(PQsocket(connection), state == PGRES_POLLING_READING ? POLLIN : POLLOUT))
            state = PQconnectPoll(connection);
    }
    return PQsetnonblocking(connection, true) ? message_trimmed(PQerrorMessage(connection)) : NULL;
}

/* libpq quotes what it cannot read, which may be a piece of a password, so its message is cut. */
bool postgres_check_url(const char *url) {
    char *message = NULL;
    PQconninfoOption *options = PQconninfoParse(url, &message);
    const char *problem = options ? NULL : "out of memory";
    if (message) {
        size_t length = strcspn(message, "\":\n");
        problem = text_copy(message, length - (length && message[length - 1] == ' '));
    }
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (option->val && strcmp(option->keyword, "port") == 0 &&
            option->val[strspn(option->val, "0123456789, +")])
            problem = "its port is not a number";
    PQconninfoFree(options);
    PQfreemem(message);
    if (problem) {
        passwords_mask_malformed(url);
        insdog->error("'db' is not a valid URL: %s; percent-encode any @ / ? & or %% in a "
                      "password",
                      problem);
    }
    return !problem;
}

/* Should we be killed, a query would else run on, and keep a closer from dropping things. */
const char *connection_settings(const PGconn *connection) {
    return PQserverVersion(connection) >= CHECKS_ON_CLIENTS
               ? "SET client_connection_check_interval = 500"
               : "";
}

PGconn *connection_open(const char *url) {
    /* What comes after the URL overrides it. */
    const char *const keys[] = {"fallback_application_name", "dbname", "client_encoding", NULL};
    const char *const values[] = {"insdog", url, "UTF8", NULL};
    PGconn *connection = PQconnectStartParams(keys, values, true);
    PQsetNoticeProcessor(connection, explain_notice, NULL);
    bool has_bad_option = PQstatus(connection) == CONNECTION_BAD &&
                          PQpingParams(keys, values, true) == PQPING_NO_ATTEMPT;
    const char *problem = await_connection(connection);
    if (problem) {
        /* A refusal is a result that a step may expect, unlike a bad option or a timeout. */
        if (PQstatus(connection) == CONNECTION_BAD && !has_bad_option)
            insdog->fail("cannot connect: %s", problem);
        else
            insdog->error("cannot connect: %s", problem);
        PQfinish(connection);
        return NULL;
    }
    connection_command(connection, connection_settings(connection));
    return connection;
}

static void request_cancel(PGcancel *cancel) {
    char problem[256];
    if (cancel && !PQcancel(cancel, problem, sizeof problem))
        insdog->explain("cannot cancel the statement: %s", message_trimmed(problem));
}

/* The server closes its end last, when the session's locks and temporary tables are gone. A
 * cancellation that overtakes its statement is lost, so it is repeated. */
static void await_end_of_session(int socket, PGcancel *cancel) {
    shutdown(socket, SHUT_WR);
    char unread[BUFSIZ];
    for (int64_t deadline = now_ms() + TIME_TO_CLOSE_MS; now_ms() < deadline;) {
        if (!wait_briefly(socket, POLLIN))
            request_cancel(cancel);
        else if (read(socket, unread, sizeof unread) <= 0)
            return;
    }
}

void connection_close(PGconn *connection, bool may_cancel) {
    bool is_busy = may_cancel && PQtransactionStatus(connection) == PQTRANS_ACTIVE;
    PGcancel *cancel = is_busy ? PQgetCancel(connection) : NULL;
    request_cancel(cancel);
    int socket = fcntl(PQsocket(connection), F_DUPFD_CLOEXEC, 0);
    PQfinish(connection);
    if (socket >= 0) {
        await_end_of_session(socket, cancel);
        close(socket);
    }
    PQfreeCancel(cancel);
}

bool connection_keeps_text(const PGconn *connection, const char *text) {
    const char *encoding = PQparameterStatus(connection, "client_encoding");
    if (!encoding || strcmp(encoding, "UTF8") == 0 || strcmp(encoding, "SQL_ASCII") == 0)
        return true;
    while (*text && isascii(*text))
        text++;
    return !*text;
}

/* It reads too, since a server that cannot write does not read. */
bool connection_flush(PGconn *connection) {
    int state = 0;
    while ((state = PQflush(connection)) > 0 && insdog->time_left())
        if (wait_briefly(PQsocket(connection), POLLIN | POLLOUT) && !PQconsumeInput(connection))
            return false;
    return state == 0;
}

PGresult *connection_next_result(PGconn *connection) {
    connection_flush(connection); /* a failure shows in the result */
    while (insdog->time_left() && PQstatus(connection) == CONNECTION_OK && PQisBusy(connection))
        if (wait_briefly(PQsocket(connection), POLLIN) && !PQconsumeInput(connection))
            break;
    return insdog->time_left() ? PQgetResult(connection) : NULL;
}

PGresult *connection_await(PGconn *connection, int was_sent) {
    PGresult *last = NULL;
    for (PGresult *next = NULL; was_sent && (next = connection_next_result(connection));) {
        PQclear(last);
        last = next;
    }
    if (PQresultStatus(last) == PGRES_COMMAND_OK || PQresultStatus(last) == PGRES_TUPLES_OK)
        return last;
    PQclear(last);
    return NULL;
}

bool connection_command(PGconn *connection, const char *sql) {
    PGresult *result = connection_await(connection, PQsendQuery(connection, sql));
    bool has_passed = result != NULL;
    PQclear(result);
    return has_passed;
}
