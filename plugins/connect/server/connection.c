#include "connection.h"

static const char *shown_url;
static char detail[CURL_ERROR_SIZE];

void connection_refuse(const char *cause) {
    server_refuse("cannot connect to %s: %s", shown_url, cause);
}

/* libcurl's other details may quote the password of a proxy. */
void connection_refuse_for_code(CURLcode code) {
    if (code == CURLE_PEER_FAILED_VERIFICATION)
        server_refuse(
            "cannot connect to %s: %s; to trust the server, name its certificate in 'ca_file'",
            shown_url, detail);
    connection_refuse(curl_easy_strerror(code));
}

void connection_refuse_for_status(long status) {
    server_refuse("cannot connect to %s: status %ld", shown_url, status);
}

void connection_abandon(const char *cause) {
    printf("%s: %s\n", shown_url, cause);
    exit(EXIT_FAILURE);
}

void connection_abandon_for_size(void) {
    printf("%s: a message is larger than the limit of %d MiB\n", shown_url, MESSAGE_LIMIT_MIB);
    exit(EXIT_FAILURE);
}

int main(int count, char **words) {
    const json_t *settings = server_begin(count, words);
    const char *ca_file = json_string_value(json_object_get(settings, "ca_file"));
    shown_url = json_string_value(json_object_get(settings, "shown_url"));
    CURL *curl = curl_easy_init();
    if (!curl)
        connection_refuse_for_code(CURLE_FAILED_INIT);
    curl_easy_setopt(curl, CURLOPT_URL, json_string_value(json_object_get(settings, "url")));
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail);
    /* A proxy from the environment would reach its own machine, not this one. */
    if (json_object_get(settings, "loopback"))
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
    if (json_object_get(settings, "insecure")) {
        curl_easy_setopt(curl, CURLOPT_SSL_VERIFYPEER, 0L);
        curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, 0L);
    }
    if (ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
        curl_easy_setopt(curl, CURLOPT_CAINFO, ca_file);
    }
    if (json_object_get(settings, "websocket"))
        websocket_serve(curl, settings);
    stream_serve(curl, settings);
}
