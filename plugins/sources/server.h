/* What the server programs of all sources share. One is started with its folder as its argument.
 *
 *     json_t *settings = server_begin(count, words);
 *     ...listen on loopback, or server_refuse()...
 *     server_ready(json_pack("{si}", "port", port));
 *     ...server_record() for each message...
 *
 * What a server prints goes to its service's log, which a failed test quotes. */
#pragma once

#include "journal.h"

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

enum { MESSAGE_LIMIT = MESSAGE_LIMIT_MIB << 20 };

/* Enters the folder and returns the settings. Exits on failure. */
json_t *server_begin(int count, char **words);
/* Tells the plugin that the source is ready. Takes over `results`, an object. */
void server_ready(json_t *results);
/* Tells the plugin why the source cannot start, and exits. */
_Noreturn void server_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A socket that listens on that port of 127.0.0.1, or on any if `*port` is 0, which it then sets.
 * Refuses to start on failure. */
int server_listen(int *port);

/* Appends a message, from any thread. Takes over `fields`, an object. If it cannot be written the
 * server exits, since a lost message would make a test pass that should fail. */
void server_record(json_t *fields, const void *payload, size_t length);
/* A JSON string of any bytes. What is not UTF-8 becomes U+FFFD. */
json_t *server_text(const char *bytes, size_t length);
/* The same of a C string. NULL gives an empty one. */
json_t *server_string(const char *string);

/* Opens the control socket, for poll. Call it before server_ready. */
int server_open_control(void);
/* Takes one request from that socket, and sends the object that `answer` makes of it. An `error` in
 * that object fails the step. */
void server_serve_control(int control, json_t *(*answer)(const json_t *request));
