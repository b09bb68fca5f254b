/* The mock's server. One thread serves every connection and the control socket. A delayed request
 * is suspended, so it holds up no other. */
#include "../../shared/clock.h"
#include "../../sources/server.h"
#include "answer.h"
#include "fields.h"
#include "routes.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_CONNECTIONS = 512, /* further ones wait to be accepted */
    MOST_HEAD_BYTES = 128 * 1024,
    MOST_HELD_BYTES = 8 * MESSAGE_LIMIT, /* of all bodies that are still arriving */
    IDLE_SECONDS = 120,
    LONGEST_POLL_MS = 60000
};

typedef struct Request {
    struct MHD_Connection *connection;
    json_t *fields; /* NULL once it has been recorded */
    bool has_head;
    char *body; /* a NUL follows it */
    size_t length;
    const char *refusal;
    json_t *route;
    int64_t due; /* when its delay ends */
} Request;

static const char too_large[] = "the body is larger than the limit of 8 MiB";
static const char too_much[] = "the bodies arriving at once are larger than the limit of 64 MiB";
static const char too_many[] = "there are more than the limit of 10000 fields";
_Static_assert(MESSAGE_LIMIT_MIB == 8 && MOST_FORM_FIELDS == 10000, "the refusals name these");

static Request *delayed[MOST_CONNECTIONS];
static size_t delayed_count, held_bytes;

static void forget(Request *request) {
    held_bytes -= request->length;
    free(request->body);
    json_decref(request->fields);
    request->body = NULL;
    request->length = 0;
    request->fields = NULL;
}

static void record(Request *request) {
    json_object_set_new(request->fields, "matched", json_boolean(request->route));
    server_record(json_incref(request->fields), request->body,
                  request->refusal ? 0 : request->length);
    forget(request);
}

static void refuse(Request *request, const char *why) {
    if (request->refusal)
        return;
    printf("a request was refused: %s\n", why);
    request->refusal = why;
    json_object_set_new(request->fields, "refused", json_string(why));
    record(request);
}

/* Only here does the library give the target before it has decoded it. */
static void *begin_request(void *unused, const char *target, struct MHD_Connection *connection) {
    (void)unused;
    Request *request = calloc(1, sizeof *request);
    if (!request)
        abort();
    target = target ? target : "";
    size_t length = strcspn(target, "?");
    const char *encoded = target + length + !!target[length];
    json_t *query = fields_query(encoded, strlen(encoded));
    request->connection = connection;
    request->fields = json_pack("{soso*}", "path", fields_path(target, length), "query", query);
    if (!query)
        refuse(request, too_many);
    return request;
}

static void end_request(void *unused, struct MHD_Connection *connection, void **context,
                        enum MHD_RequestTerminationCode code) {
    (void)unused, (void)connection, (void)code;
    Request *request = *context;
    if (request && request->fields)
        refuse(request, "it was cut short or malformed, or its head was too large");
    if (request)
        json_decref(request->route);
    free(request);
    *context = NULL;
}

static const char *header(const Request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

static void take_head(Request *request, const char *method) {
    const char *length = header(request, "Content-Length");
    request->has_head = true;
    json_object_set_new(request->fields, "method", server_text(method, strlen(method)));
    json_object_set_new(request->fields, "headers", fields_headers(request->connection));
    if (length && strtoull(length, NULL, 10) > MESSAGE_LIMIT)
        refuse(request, too_large);
}

/* The rest of a refused body is read and dropped, so that the client gets to see the answer. */
static void take_body(Request *request, const char *bytes, size_t length) {
    if (request->length + length > MESSAGE_LIMIT)
        refuse(request, too_large);
    else if (held_bytes + length > MOST_HELD_BYTES)
        refuse(request, too_much);
    if (request->refusal)
        return;
    char *body = realloc(request->body, request->length + length + 1);
    if (!body)
        abort();
    *(char *)mempcpy(body + request->length, bytes, length) = '\0';
    request->body = body;
    request->length += length;
    held_bytes += length;
}

/* A preflight that no route asks for is the browser's affair, and is not recorded. */
static void route_request(Request *request, bool is_preflight) {
    const char *body = request->body ? request->body : "";
    json_t *form = fields_form(request->connection, body, request->length);
    if (!form) {
        refuse(request, too_many);
        return;
    }
    json_object_set_new(request->fields, "form", form);
    request->route = routes_take(request->fields, body, request->length, is_preflight);
    if (request->route || !is_preflight)
        record(request);
    else
        forget(request);
}

/* The library calls this for the head, for each piece of the body, at its end, and after a delay.
 */
static enum MHD_Result serve(void *unused, struct MHD_Connection *connection, const char *url,
                             const char *method, const char *version, const char *bytes,
                             size_t *length, void **context) {
    (void)unused, (void)url, (void)version;
    Request *request = *context;
    if (!request->has_head) {
        take_head(request, method);
        if (!request->refusal || !header(request, "Expect"))
            return MHD_YES;
    } else if (*length) {
        take_body(request, bytes, *length);
        *length = 0;
        return MHD_YES;
    }
    bool is_preflight = strcmp(method, "OPTIONS") == 0 && header(request, "Origin") &&
                        header(request, "Access-Control-Request-Method");
    if (request->fields)
        route_request(request, is_preflight);
    if (request->refusal)
        return answer_with_text(connection, MHD_HTTP_CONTENT_TOO_LARGE, request->refusal);
    if (!request->route)
        return is_preflight ? answer_with_text(connection, MHD_HTTP_NO_CONTENT, "")
                            : answer_with_text(connection, MHD_HTTP_NOT_FOUND, "no route fits\n");
    json_int_t delay = json_integer_value(json_object_get(request->route, "delay"));
    if (delay && !request->due) {
        request->due = now_ms() + delay + 1;
        delayed[delayed_count++] = request;
        MHD_suspend_connection(connection);
        return MHD_YES;
    }
    if (now_ms() < request->due || json_integer_value(json_object_get(request->route, "drop")))
        return MHD_NO;
    return answer_by_route(connection, request->route);
}

/* The library's epoll mode is not used, since it misses a close that arrives along with data. */
static size_t list_sockets(struct MHD_Daemon *daemon, struct pollfd *watched) {
    fd_set readable = {0};
    fd_set writable = {0};
    fd_set failing = {0};
    int highest = -1;
    size_t count = 0;
    MHD_get_fdset(daemon, &readable, &writable, &failing, &highest);
    for (int socket = 0; socket <= highest; socket++) {
        int events = (FD_ISSET(socket, &readable) ? POLLIN : 0) |
                     (FD_ISSET(socket, &writable) ? POLLOUT : 0);
        if (events)
            watched[count++] = (struct pollfd){socket, (short)events, 0};
    }
    return count;
}

/* A delayed request whose client has left is resumed early, and so closed. Otherwise tests of
 * timeouts would use up the connections of a kept mock. */
static void serve_once(struct MHD_Daemon *daemon, int control) {
    struct pollfd watched[1 + MOST_CONNECTIONS + FD_SETSIZE];
    watched[0] = (struct pollfd){control, POLLIN, 0};
    size_t count = 1 + delayed_count + list_sockets(daemon, watched + 1 + delayed_count);
    MHD_UNSIGNED_LONG_LONG asked = 0;
    int64_t wait = MHD_get_timeout(daemon, &asked) == MHD_YES && asked < LONGEST_POLL_MS
                       ? (int64_t)asked
                       : LONGEST_POLL_MS;
    for (size_t i = 0; i < delayed_count; i++) {
        const union MHD_ConnectionInfo *client =
            MHD_get_connection_info(delayed[i]->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
        watched[1 + i] = (struct pollfd){client->connect_fd, POLLRDHUP, 0};
        int64_t left = delayed[i]->due - now_ms();
        wait = left < wait ? left : wait;
    }
    poll(watched, count, wait > 0 ? (int)wait : 0);
    for (size_t i = delayed_count; i--;)
        if (watched[1 + i].revents || delayed[i]->due <= now_ms()) {
            MHD_resume_connection(delayed[i]->connection);
            delayed[i] = delayed[--delayed_count];
        }
    MHD_run(daemon);
    if (watched[0].revents)
        server_serve_control(control, routes_control);
}

int main(int count, char **words) {
    json_t *settings = server_begin(count, words);
    const json_t *routes = json_object_get(settings, "routes");
    for (size_t i = json_array_size(routes); i--;)
        routes_add(json_array_get(routes, i));
    int port = (int)json_integer_value(json_object_get(settings, "port"));
    json_decref(settings);
    int control = server_open_control();
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, serve, NULL, MHD_OPTION_LISTEN_SOCKET,
        server_listen(&port), MHD_OPTION_URI_LOG_CALLBACK, begin_request, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, end_request, NULL, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MOST_HEAD_BYTES,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    if (!daemon)
        server_refuse("cannot start libmicrohttpd");
    server_ready(
        json_pack("{sosi}", "url", json_sprintf("http://127.0.0.1:%d", port), "port", port));
    for (;;)
        serve_once(daemon, control);
}
