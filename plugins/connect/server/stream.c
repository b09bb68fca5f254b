/* A response that is read as it comes, as server-sent events or as lines. */
#include "connection.h"
#include "event_reader.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { FIRST_FINAL_STATUS = 200, FIRST_REDIRECT = 300 };

static void record(Bytes text, Bytes event, Bytes id) {
    json_t *fields = json_object();
    if (event.length)
        json_object_set_new(fields, "event", server_text(event.data, event.length));
    if (id.length)
        json_object_set_new(fields, "id", server_text(id.data, id.length));
    server_record(fields, text.data, text.length);
}

static EventReader reader = {.limit = MESSAGE_LIMIT, .deliver = record};
static bool is_accepted;

/* Waits for the empty line that ends the head of the final response. */
static size_t take_header(const char *line, size_t size, size_t length, void *curl) {
    static const char events[] = "text/event-stream";
    long status = 0;
    const char *type = NULL;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (is_accepted || (*line != '\r' && *line != '\n') || status < FIRST_FINAL_STATUS)
        return size * length;
    if (status >= FIRST_REDIRECT)
        connection_refuse_for_status(status);
    curl_easy_getinfo(curl, CURLINFO_CONTENT_TYPE, &type);
    reader.reads_events = type && strncasecmp(type, events, strlen(events)) == 0;
    is_accepted = true;
    server_ready(json_object());
    return size * length;
}

static size_t take_body(const char *bytes, size_t size, size_t length, void *unused) {
    (void)unused;
    if (!event_reader_feed(&reader, bytes, size * length))
        connection_abandon_for_size();
    return size * length;
}

/* For libcurl, `Name:` drops a header of its own, and `Name;` is an empty one. */
static struct curl_slist *header_list(const json_t *headers) {
    struct curl_slist *list = NULL;
    bool has_accept = false;
    for (size_t i = 0; i < json_array_size(headers); i++) {
        const char *name = json_string_value(json_array_get(json_array_get(headers, i), 0));
        const char *value = json_string_value(json_array_get(json_array_get(headers, i), 1));
        json_t *line = json_sprintf("%s%s%s", name,
                                    !value   ? ":"
                                    : *value ? ": "
                                             : ";",
                                    value ? value : "");
        list = curl_slist_append(list, json_string_value(line));
        json_decref(line);
        has_accept |= strcasecmp(name, "Accept") == 0;
    }
    return has_accept ? list : curl_slist_append(list, "Accept: text/event-stream, */*");
}

void stream_serve(CURL *curl, const json_t *settings) {
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, header_list(json_object_get(settings, "headers")));
    /* A server that compresses holds events back. One that does so all the same is understood. */
    curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "identity");
    curl_easy_setopt(curl, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, take_header);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, curl);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_body);
    CURLcode code = curl_easy_perform(curl);
    if (!is_accepted)
        connection_refuse_for_code(code == CURLE_OK ? CURLE_GOT_NOTHING : code);
    if (code != CURLE_OK && code != CURLE_PARTIAL_FILE && code != CURLE_RECV_ERROR &&
        code != CURLE_HTTP2_STREAM)
        connection_abandon(curl_easy_strerror(code));
    if (code != CURLE_OK)
        printf("the stream broke off: %s\n", curl_easy_strerror(code));
    if (!event_reader_finish(&reader))
        connection_abandon_for_size();
    event_reader_free(&reader);
    server_record(json_pack("{sb}", "closed", true), NULL, 0);
    for (;;)
        pause();
}
