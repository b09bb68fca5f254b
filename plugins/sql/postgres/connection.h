/* libpq's asynchronous calls, with waits that end when the step must stop. Its blocking ones would
 * wait on through the signal. */
#pragma once

#include <libpq-fe.h>
#include <stdbool.h>
#include <stdint.h>

/* On the monotonic clock. */

/* The SQL that a new connection runs first. */
const char *connection_settings(const PGconn *connection);
/* NULL if the step has failed. */
PGconn *connection_open(const char *url);
/* Waits a little for the server to end the session. `may_cancel` stops what still runs. */
void connection_close(PGconn *connection, bool may_cancel);

/* Whether the text means the same to both ends. A script may have set another client_encoding, as
 * the dump of a legacy database does. */
bool connection_keeps_text(const PGconn *connection, const char *text);
#define NEEDS_UTF8 "is not ASCII, and so needs the client_encoding UTF8"

/* Sends what is queued. False if the connection is lost or the step must stop. */
bool connection_flush(PGconn *connection);
/* As PQgetResult, but NULL also if the step must stop. */
PGresult *connection_next_result(PGconn *connection);
/* Takes what a PQsend... call returned. Gives the command's last result, or NULL if it failed. */
PGresult *connection_await(PGconn *connection, int was_sent);
/* Runs SQL of our own. Failing does not fail the step. */
bool connection_command(PGconn *connection, const char *sql);

/* A message of libpq, less its final line break. */
const char *message_trimmed(const char *message);
