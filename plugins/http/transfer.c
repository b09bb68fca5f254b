#include "transfer.h"

#include "body_file.h"
#include "proxy.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* It holds the worker's connections. Its options are reset for each request, and its cookie engine
 * is never on. */
static CURL *handle;
static char *handle_route; /* the route_key of all its connections */
static char error_text[CURL_ERROR_SIZE];

__attribute__((destructor)) static void close_connections(void) {
    if (!handle)
        return;
    curl_easy_cleanup(handle);
    curl_global_cleanup();
    free(handle_route);
}

/* Another route gets another handle. libcurl's own test for reusing a connection overlooks a
 * proxy's login, and the folder that a socket's path starts from. */
static bool prepare_handle(const char *route) {
    if (handle && handle_route && strcmp(handle_route, route) == 0)
        return true;
    if (!handle && curl_global_init(CURL_GLOBAL_DEFAULT))
        return false;
    curl_easy_cleanup(handle);
    free(handle_route);
    handle = curl_easy_init();
    handle_route = strdup(route);
    return handle != NULL;
}

/* The signal to stop interrupts libcurl's wait, which then calls this. A timeout of libcurl's own
 * would race with the program's, and end the step as a mere failure. */
static int must_stop(void *context, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                     curl_off_t sent) {
    (void)context, (void)to_receive, (void)received, (void)to_send, (void)sent;
    return !insdog->time_left();
}

typedef struct Attempts {
    const Response *response;
    bool may_repeat;
    int count;
} Attempts;

/* If a kept connection dies without a byte of answer, libcurl sends any request again on a new one,
 * though the server may have acted on it. It calls this before each sending. */
static int refuse_repeat(void *context, char *address, char *own_address, int port, int own_port) {
    (void)address, (void)own_address, (void)port, (void)own_port;
    Attempts *attempts = context;
    bool is_repeat = attempts->count++ && !attempts->response->status_line;
    return is_repeat && !attempts->may_repeat ? CURL_PREREQFUNC_ABORT : CURL_PREREQFUNC_OK;
}

static bool is_idempotent(const char *method) {
    static const char *const methods[] = {"GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE", NULL};
    return text_is_among(method, methods);
}

static void set_callbacks(Response *response, Attempts *attempts) {
    curl_easy_setopt(handle, CURLOPT_PREREQFUNCTION, refuse_repeat);
    curl_easy_setopt(handle, CURLOPT_PREREQDATA, attempts);
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, error_text);
    curl_easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, must_stop);
    curl_easy_setopt(handle, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    curl_easy_setopt(handle, CURLOPT_HEADERFUNCTION, response_take_header);
    curl_easy_setopt(handle, CURLOPT_HEADERDATA, response);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, response_take_body);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, response);
}

static CURLcode set_destination(const Request *request) {
    bool is_home = request_is_home(request);
    if (is_home && request->digest_user) {
        /* Without CURLAUTH_ONLY, libcurl first sends the request with an empty body. */
        curl_easy_setopt(handle, CURLOPT_HTTPAUTH, CURLAUTH_DIGEST | CURLAUTH_ONLY);
        curl_easy_setopt(handle, CURLOPT_USERNAME, request->digest_user);
        curl_easy_setopt(handle, CURLOPT_PASSWORD, request->password ? request->password : "");
    }
    CURLcode code = curl_easy_setopt(handle, CURLOPT_URL, request->url.text);
    curl_easy_setopt(handle, CURLOPT_PATH_AS_IS, 1L); /* the URL is as tidy as it should be */
    if (code == CURLE_OK)
        code = route_apply(&request->route, &request->url, is_home, handle);
    return code == CURLE_OK ? tls_apply(&request->tls, is_home, handle) : code;
}

/* libcurl only reads the list, so it can live in the step's memory. For libcurl, `Name:` drops a
 * header of its own, and `Name;` is an empty one. */
static void prepend_header(struct curl_slist **list, const char *name, const char *value) {
    Text line = {0};
    TEXT_ADD(&line, name, !value ? ":" : *value ? ": " : ";", value);
    struct curl_slist *first = insdog->allocate(sizeof *first);
    *first = (struct curl_slist){line.data, *list};
    *list = first;
}

static bool accepts_compression(const Fields *headers) {
    const Field *encodings = fields_find(headers, "Accept-Encoding");
    return !encodings || encodings->value;
}

static void set_headers(const Fields *headers, bool has_body, bool is_multipart) {
    struct curl_slist *list = NULL;
    /* Otherwise it waits for a 100 Continue before a large body, and calls any body a form. */
    if (has_body && !fields_find(headers, "Expect"))
        prepend_header(&list, "Expect", NULL);
    if (has_body && !is_multipart && !fields_find(headers, "Content-Type"))
        prepend_header(&list, "Content-Type", NULL);
    for (size_t i = headers->count; i--;)
        prepend_header(&list, headers->items[i].name, headers->items[i].value);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, list);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "insdog");
    curl_easy_setopt(handle, CURLOPT_HTTP_CONTENT_DECODING, 0L);
    if (accepts_compression(headers))
        curl_easy_setopt(handle, CURLOPT_ACCEPT_ENCODING, DECOMPRESSED_CODINGS);
}

static curl_mime *make_multipart(const Body *body) {
    curl_mime *parts = curl_mime_init(handle);
    for (size_t i = 0; i < body->fields.count; i++) {
        Field field = body->fields.items[i];
        if (!field.value)
            continue;
        curl_mimepart *part = curl_mime_addpart(parts);
        curl_mime_name(part, field.name);
        curl_mime_data(part, field.value, field.length);
    }
    for (size_t i = 0; i < body->upload_count; i++) {
        Upload upload = body->uploads[i];
        curl_mimepart *part = curl_mime_addpart(parts);
        curl_mime_name(part, upload.field);
        if (upload.path)
            curl_mime_filedata(part, upload.path);
        else
            curl_mime_data(part, insdog->text(upload.content), insdog->length(upload.content));
        curl_mime_type(part, upload.content_type);
        if (upload.filename)
            curl_mime_filename(part, upload.filename);
    }
    return parts;
}

/* With these headers, or a body that the method does not call for, the server may see the request
 * end elsewhere than libcurl does, and take the rest for the start of the next one. */
static bool may_spoil_connection(const Request *request, const Fields *headers, bool wants_body) {
    static const char *const framing[] = {"Content-Length", "Transfer-Encoding", "Expect",
                                          "Upgrade",        "Connection",        NULL};
    for (size_t i = 0; i < headers->count; i++)
        if (text_is_among(headers->items[i].name, framing))
            return true;
    return (body_exists(&request->body) && !wants_body) || strcmp(request->method, "CONNECT") == 0;
}

/* Gives the multipart body to free afterwards, if there is one. */
static curl_mime *set_message(const Request *request, const Fields *headers) {
    /* Servers want a Content-Length with these, even of 0. */
    static const char *const with_body[] = {"POST", "PUT", "PATCH", NULL};
    const Body *body = &request->body;
    bool wants_body = text_is_among(request->method, with_body);
    bool has_body = body_exists(body) || wants_body;
    if (may_spoil_connection(request, headers, wants_body))
        curl_easy_setopt(handle, CURLOPT_FORBID_REUSE, 1L);
    curl_mime *parts = body->is_multipart ? make_multipart(body) : NULL;
    if (parts) {
        curl_easy_setopt(handle, CURLOPT_MIMEPOST, parts);
    } else if (has_body && !body->path) {
        curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body->length);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDS, body->data ? body->data : "");
    }
    if (strcmp(request->method, "HEAD") == 0)
        curl_easy_setopt(handle, CURLOPT_NOBODY, 1L);
    else
        curl_easy_setopt(handle, CURLOPT_CUSTOMREQUEST, request->method);
    set_headers(headers, has_body, body->is_multipart);
    return parts;
}

static const char *stage_reached(const Response *response) {
    long sent = 0;
    curl_easy_getinfo(handle, CURLINFO_REQUEST_SIZE, &sent);
    if (response->status_line)
        return insdog->format("after %lld bytes of the body", (long long)response->size);
    return sent ? "while waiting for the response" : "while connecting";
}

static const char *describe_error(CURLcode code, const Request *request, const Response *response) {
    const char *detail =
        proxy_safe_detail(&request->url, code, *error_text ? error_text : curl_easy_strerror(code));
    long system_error = 0;
    curl_easy_getinfo(handle, CURLINFO_OS_ERRNO, &system_error);
    if (response->has_too_many_headers)
        return insdog->format("the response is past the limit of %d headers, or %d MiB of them",
                              MOST_HEADERS, MOST_HEADER_MIB);
    if (response->decompressor.problem)
        return insdog->format("the body cannot be decompressed (%s)",
                              response->decompressor.problem);
    const char *of_identity =
        insdog->time_left() && !response->status_line
            ? tls_explain(&request->tls, request_is_home(request), code, detail)
            : NULL;
    if (of_identity)
        return insdog->format("%s (%s)", of_identity, detail);
    switch (insdog->time_left() ? code : CURLE_ABORTED_BY_CALLBACK) {
    case CURLE_ABORTED_BY_CALLBACK:
        return insdog->time_left() ? "the server closed the connection without an answer; the "
                                     "request is not sent again, since it may have taken effect"
                                   : insdog->format("stopped %s", stage_reached(response));
    case CURLE_OUT_OF_MEMORY: /* also its word for a buffer that may not grow further */
        return insdog->format("a header is too large for libcurl, which takes %d KiB in a line of "
                              "the response and 1 MiB in the request's head (%s)",
                              CURL_MAX_HTTP_HEADER >> 10, detail);
    case CURLE_COULDNT_CONNECT:
        if (request->route.unix_socket && request_is_home(request))
            return insdog->format("cannot connect to the socket '%s' (%s)",
                                  request->route.unix_socket,
                                  system_error ? strerror((int)system_error) : detail);
        return system_error ? insdog->format("%s (%s)", strerror((int)system_error), detail)
                            : detail;
    case CURLE_PEER_FAILED_VERIFICATION:
        return insdog->format(
            "the server's TLS certificate is not trusted (%s); to trust a private "
            "authority, name its certificate in 'ca_file'",
            detail);
    case CURLE_SSL_CACERT_BADFILE:
        return insdog->format("no certificate could be loaded (%s); 'ca_file' takes a PEM file",
                              detail);
    case CURLE_SSL_CERTPROBLEM:
        return insdog->format("the client certificate cannot be used (%s)", detail);
    case CURLE_SSL_CONNECT_ERROR:
        return insdog->format("the TLS handshake failed (%s); does that port speak HTTPS?", detail);
    case CURLE_BAD_CONTENT_ENCODING:
        return insdog->format("the body cannot be decompressed (%s)", detail);
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
        return insdog->format("the answer is not valid HTTP (%s)", detail);
    default:
        return detail;
    }
}

static const char *refuse_body_file(const Request *request, const BodyFile *file) {
    insdog->error("cannot read '%s' for 'body_file': %s", request->body.path, file->problem);
    return file->problem;
}

const char *transfer(const Request *request, const Fields *headers, Response *response) {
    if (!prepare_handle(route_key(&request->route, &request->url, request_is_home(request))))
        return "libcurl cannot be started";
    *error_text = '\0';
    BodyFile file = {0};
    if (request->body.path && !body_file_open(&file, request->body.path, handle))
        return refuse_body_file(request, &file);
    response->decompresses = accepts_compression(headers);
    Attempts attempts = {.response = response, .may_repeat = is_idempotent(request->method)};
    set_callbacks(response, &attempts);
    curl_mime *parts = set_message(request, headers);
    CURLcode code = set_destination(request);
    if (code == CURLE_OK)
        code = curl_easy_perform(handle);
    curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &response->status);
    const char *problem =
        code && !response_is_abandoned(response) ? describe_error(code, request, response) : NULL;
    if (!decompressor_finish(&response->decompressor) && code == CURLE_OK)
        problem = "the body cannot be decompressed (its compressed data ends early)";
    if (file.problem)
        problem = refuse_body_file(request, &file);
    if (request->body.path)
        close(file.descriptor);
    if (code == CURLE_OK && !response->has_whole_head) /* libcurl is content with a status line */
        problem = "the server closed the connection within the response's headers";
    if (request->tls.wants_certificate && text_starts_with(request->url.origin, "https"))
        response->certificate = tls_certificate(handle);
    curl_easy_reset(handle);
    curl_mime_free(parts);
    return problem;
}
