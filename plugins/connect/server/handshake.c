/* The opening handshake of a WebSocket. libcurl only connects, and does the TLS. */
#include "../../shared/base64.h"
#include "connection.h"

#include <nettle/sha1.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>

#define KEY_SUFFIX "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"

enum { NONCE_BYTES = 16, KEY_ROOM = 32, LONGEST_LINE = 100 * 1024, SWITCHING_PROTOCOLS = 101 };

static void make_keys(char key[KEY_ROOM], char accept[KEY_ROOM]) {
    uint8_t nonce[NONCE_BYTES];
    uint8_t digest[SHA1_DIGEST_SIZE];
    struct sha1_ctx hash;
    if (getrandom(nonce, sizeof nonce, 0) != sizeof nonce)
        connection_refuse("the system gives no random bytes");
    base64_encode(key, nonce, sizeof nonce);
    sha1_init(&hash);
    sha1_update(&hash, strlen(key), (const uint8_t *)key);
    sha1_update(&hash, strlen(KEY_SUFFIX), (const uint8_t *)KEY_SUFFIX);
    sha1_digest(&hash, sizeof digest, digest);
    base64_encode(accept, digest, sizeof digest);
}

static void write_request(FILE *out, const json_t *settings, const char *key) {
    const char *host = strstr(json_string_value(json_object_get(settings, "url")), "//") + 2;
    const char *target = strchr(host, '/');
    const json_t *headers = json_object_get(settings, "headers");
    bool has_host = false;
    (void)fprintf(out, "GET %s HTTP/1.1\r\n", target);
    for (size_t i = 0; i < json_array_size(headers); i++) {
        const char *name = json_string_value(json_array_get(json_array_get(headers, i), 0));
        const char *value = json_string_value(json_array_get(json_array_get(headers, i), 1));
        if (value)
            (void)fprintf(out, "%s: %s\r\n", name, value);
        has_host |= strcasecmp(name, "Host") == 0;
    }
    if (!has_host)
        (void)fprintf(out, "Host: %.*s\r\n", (int)(target - host), host);
    (void)fprintf(out,
                  "Upgrade: websocket\r\nConnection: Upgrade\r\n"
                  "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: %s\r\n\r\n",
                  key);
}

static void send_request(CURL *curl, int socket, const json_t *settings, const char *key) {
    char *request = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&request, &length);
    if (!out)
        connection_refuse_for_code(CURLE_OUT_OF_MEMORY);
    write_request(out, settings, key);
    (void)fclose(out);
    for (size_t at = 0, sent = 0; at < length; at += sent) {
        CURLcode code = CURLE_OK;
        while ((code = curl_easy_send(curl, request + at, length - at, &sent)) == CURLE_AGAIN)
            poll(&(struct pollfd){socket, POLLOUT, 0}, 1, -1);
        if (code != CURLE_OK)
            connection_refuse_for_code(code);
    }
    free(request);
}

/* Without white space at its end. It goes byte by byte, since a frame may follow the head. */
static const char *read_line(CURL *curl, int socket) {
    static char line[LONGEST_LINE];
    size_t length = 0;
    while (!length || line[length - 1] != '\n') {
        size_t got = 0;
        if (length == sizeof line)
            connection_refuse("a header of the answer is too long");
        while (curl_easy_recv(curl, line + length, 1, &got) == CURLE_AGAIN)
            poll(&(struct pollfd){socket, POLLIN, 0}, 1, -1);
        if (!got)
            connection_refuse("the server hung up during the handshake");
        length++;
    }
    while (length && strchr(" \t\r\n", line[length - 1]))
        line[--length] = '\0';
    return line;
}

/* Empty unless the line is that header. `name` ends with the colon. */
static const char *header_value(const char *line, const char *name) {
    size_t length = strlen(name);
    return strncasecmp(line, name, length) == 0 ? line + length + strspn(line + length, " \t") : "";
}

static void read_answer(CURL *curl, int socket, const char *accept) {
    const char *line = read_line(curl, socket);
    if (strncmp(line, "HTTP/", strlen("HTTP/")) != 0)
        connection_refuse("the answer is not HTTP");
    long status = strtol(line + strcspn(line, " "), NULL, 10);
    if (status != SWITCHING_PROTOCOLS)
        connection_refuse_for_status(status);
    bool has_upgrade = false;
    bool has_connection = false;
    bool has_key = false;
    while (*(line = read_line(curl, socket))) {
        has_upgrade |= strcasecmp(header_value(line, "Upgrade:"), "websocket") == 0;
        has_connection |= strcasestr(header_value(line, "Connection:"), "upgrade") != NULL;
        has_key |= strcmp(header_value(line, "Sec-WebSocket-Accept:"), accept) == 0;
    }
    if (!has_upgrade || !has_connection)
        connection_refuse("the answer lacks 'Upgrade: websocket' or 'Connection: Upgrade'");
    if (!has_key)
        connection_refuse("the answer's Sec-WebSocket-Accept is missing or wrong");
}

int handshake(CURL *curl, const json_t *settings) {
    char key[KEY_ROOM] = "";
    char accept[KEY_ROOM] = "";
    curl_socket_t socket = CURL_SOCKET_BAD;
    make_keys(key, accept);
    curl_easy_setopt(curl, CURLOPT_CONNECT_ONLY, 1L);
    curl_easy_setopt(curl, CURLOPT_HTTPPROXYTUNNEL, 1L);
    curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    CURLcode code = curl_easy_perform(curl);
    if (code != CURLE_OK)
        connection_refuse_for_code(code);
    curl_easy_getinfo(curl, CURLINFO_ACTIVESOCKET, &socket);
    send_request(curl, socket, settings, key);
    read_answer(curl, socket, accept);
    return socket;
}
