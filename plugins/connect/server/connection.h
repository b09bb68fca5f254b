/* The program that holds a connection of `connect`. It outlives the connection, whose end is a
 * message like any other.
 *
 * Its settings are `url` (always http or https), `shown_url`, `headers` (pairs, in which a null
 * drops the header) and `ca_file`. `websocket`, `loopback` and `insecure` count by being there. */
#pragma once

#include "../../sources/server.h"

#include <curl/curl.h>

/* Each takes a handle that knows where to connect and whom to trust. */
_Noreturn void stream_serve(CURL *curl, const json_t *settings);
_Noreturn void websocket_serve(CURL *curl, const json_t *settings);
/* Connects, and returns the socket once the server has accepted. Refuses to start otherwise. */
int handshake(CURL *curl, const json_t *settings);

/* These fail the step `connect`. */
_Noreturn void connection_refuse(const char *cause);
_Noreturn void connection_refuse_for_code(CURLcode code);
_Noreturn void connection_refuse_for_status(long status);

/* Exits because a message is lost. `receive` cannot judge a source that has ended, so it will not
 * conclude that nothing came. */
_Noreturn void connection_abandon(const char *cause);
_Noreturn void connection_abandon_for_size(void);
