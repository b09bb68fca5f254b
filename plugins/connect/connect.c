/* The acts `connect` and `send`. The connection itself is held by the program in server/. */
#include "../http/cookies.h"
#include "../http/credentials.h"
#include "../http/options.h"
#include "../sources/journal.h"
#include "../sources/source.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct Request {
    bool is_websocket;
    Url url; /* with http in place of ws */
    Fields headers;
    Credentials credentials;
} Request;

static bool read_url(Request *request) {
    static const char *const schemes[] = {"ws", "wss", "http", "https", NULL};
    const char *written = "";
    if (!option_line("url", &written))
        return false;
    const char *rest = strstr(written, "://");
    if (!rest || !text_is_among(text_copy(written, (size_t)(rest - written)), schemes))
        return REFUSE("'url' must start with ws://, wss://, http:// or https://");
    request->is_websocket = strncasecmp(written, "ws", 2) == 0;
    return url_parse(request->is_websocket ? insdog->format("http%s", written + 2) : written, NULL,
                     &request->url);
}

static bool read_headers(Fields *headers) {
    const insdog_value *mapping = NULL;
    if (!option_mapping("headers", &mapping) || !value_headers(mapping, headers))
        return false;
    if (!fields_find(headers, "User-Agent"))
        fields_add(headers, "User-Agent", "insdog");
    return true;
}

static bool add_basic_auth(Request *request, const char *user, const char *password) {
    credentials_add_login(&request->credentials, password);
    return headers_add_basic_auth(&request->headers, user, password);
}

static bool read_auth(Request *request) {
    static const char *const keys[] = {"user", "password", "bearer", NULL};
    const insdog_value *auth = NULL;
    const char *user = "";
    const char *password = NULL;
    const char *bearer = NULL;
    if (!option_mapping("auth", &auth) || !value_has_only(auth, "auth", keys) ||
        !value_line(insdog->get(auth, "user"), "auth.user", &user) ||
        !value_line(insdog->get(auth, "password"), "auth.password", &password) ||
        !value_line(insdog->get(auth, "bearer"), "auth.bearer", &bearer))
        return false;
    if (fields_find(&request->headers, "Authorization"))
        return !auth || REFUSE("give 'auth' or an Authorization header, not both");
    if (!auth)
        return !request->url.user ||
               add_basic_auth(request, request->url.user, request->url.password);
    if (insdog->get(auth, "user") && !insdog->get(auth, "bearer"))
        return add_basic_auth(request, user, password);
    if (!bearer || insdog->length(auth) > 1)
        return REFUSE("'auth' takes 'user' and 'password', or else a 'bearer' that is not empty");
    fields_add(&request->headers, "Authorization", insdog->format("Bearer %s", bearer));
    return true;
}

static bool read_cookies(Request *request) {
    const insdog_value *mapping = NULL;
    Jar jar = {0};
    if (!option_mapping("cookies", &mapping) || !jar_fill(&jar, mapping, request->url.origin))
        return false;
    Field *own = fields_find(&request->headers, "Cookie");
    Text value = {0};
    TEXT_ADD(&value, own ? own->value : NULL);
    jar_write(&jar, &request->url, &value);
    if (own)
        own->value = value.data;
    else if (value.length)
        fields_add(&request->headers, "Cookie", value.data);
    return true;
}

/* The server runs in another folder, so it gets the file's full path. */
static bool put_trust(insdog_value *settings) {
    bool is_insecure = false;
    const char *path = NULL;
    char full_path[PATH_MAX];
    if (!option_flag("insecure", &is_insecure) || !option_line("ca_file", &path) ||
        (path && !option_check_file("ca_file", path)))
        return false;
    if (is_insecure)
        insdog->put(settings, "insecure", NULL);
    else if (path)
        insdog->put(settings, "ca_file",
                    insdog->make_text(realpath(path, full_path) ? full_path : path));
    return true;
}

/* Also shows the request, should the step fail. */
static void put_request(Request *request, insdog_value *settings) {
    Text url = {0};
    TEXT_ADD(&url, request->is_websocket ? "ws" : "http");
    credentials_show_fields(&request->credentials, request->url.text + strlen("http"), &url);
    Text shown = {0};
    TEXT_ADD(&shown, "> GET ", url.data);
    insdog_value *headers = insdog->make_list();
    for (size_t i = 0; i < request->headers.count; i++) {
        Field header = request->headers.items[i];
        insdog_value *pair = insdog->make_list();
        insdog->append(pair, insdog->make_text(header.name));
        insdog->append(pair, insdog->make_text(header.value));
        insdog->append(headers, pair);
        if (header.value) {
            TEXT_ADD(&shown, "\n> ", header.name, ": ");
            credentials_show_header(&request->credentials, header, &shown);
        }
    }
    insdog->explain("%s", shown.data);
    insdog->put(settings, "url", insdog->make_text(request->url.text));
    insdog->put(settings, "shown_url", insdog->make_text(url.data));
    insdog->put(settings, "headers", headers);
    if (request->is_websocket)
        insdog->put(settings, "websocket", NULL);
    if (request->url.is_loopback)
        insdog->put(settings, "loopback", NULL);
}

static void open_connection(void) {
    Request request = {0};
    insdog_value *settings = insdog->make_map();
    if (!read_url(&request) || !read_headers(&request.headers) || !read_auth(&request) ||
        !read_cookies(&request) || !put_trust(settings))
        return;
    put_request(&request, settings);
    source_start("insdog-connect", request.is_websocket ? "WebSocket" : "stream", settings);
}

/* The message travels as Base64, since it may be any bytes. */
static void send_message(void) {
    const insdog_value *handle = source_option("to", "WebSocket", "a WebSocket of `connect`");
    const insdog_value *text = insdog->option("text");
    const char *bytes = text ? insdog->text(text) : insdog->json(insdog->option("json"));
    size_t length = text ? insdog->length(text) : strlen(bytes);
    if (text && insdog->kind(text) >= INSDOG_LIST) {
        insdog->error("'text' must be text; give a list or a mapping as 'json'");
    } else if (length > (size_t)MESSAGE_LIMIT_MIB << 20) {
        insdog->error("the message is larger than the limit of %d MiB", MESSAGE_LIMIT_MIB);
    } else if (handle) {
        Text encoded = {0};
        text_add_base64(&encoded, bytes, length);
        insdog_value *request = insdog->make_map();
        insdog->put(request, "base64", insdog->make_text(encoded.data));
        source_ask(handle, request);
    }
}

INSDOG_PLUGIN {
    insdog->add_act("connect", open_connection, INSDOG_OPENS,
                    "Opens a WebSocket, or a stream of events or lines, for `receive`");
    insdog->add_option("as", INSDOG_REQUIRED | INSDOG_NAME, "the variable for the connection");
    insdog->add_option("url", INSDOG_REQUIRED | INSDOG_SCALAR,
                       "ws:// or wss://, or http:// or https:// for a stream");
    insdog->add_option("headers", INSDOG_ANY_CASE, "{NAME: VALUE}");
    insdog->add_option("auth", 0, "{user, password} or {bearer}");
    insdog->add_option("auth.user", INSDOG_ONE_OF, "for basic authentication");
    insdog->add_option("auth.password", INSDOG_WITH_PREVIOUS, "that user's password");
    insdog->add_option("auth.bearer", INSDOG_ONE_OF | INSDOG_SCALAR, "a token");
    insdog->add_option("cookies", 0, "{NAME: VALUE}, such as the result `cookies` of http");
    insdog->add_option("ca_file", 0, "PEM certificates to trust in place of the system's");
    insdog->add_option("insecure", 0, "true accepts any certificate");
    insdog->add_example("connect: {as: live, url: \"ws://127.0.0.1:8080/live\"}");

    insdog->add_act("send", send_message, 0, "Writes a message to a WebSocket");
    insdog->add_option("to", INSDOG_REQUIRED, "the variable that the `as` of connect names");
    insdog->add_option("text", INSDOG_ONE_OF, "text to send as it is");
    insdog->add_option("json", INSDOG_ONE_OF, "a value to send as JSON");
    insdog->add_example("send: {to: \"${live}\", json: {subscribe: orders}}");
}
