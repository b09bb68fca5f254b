#include "url.h"

#include "credentials.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <string.h>
#include <strings.h>

/* NULL if it is absent. */
static const char *part_of(CURLU *parsed, CURLUPart which, unsigned flags) {
    char *part = NULL;
    Text copy = {0};
    if (curl_url_get(parsed, which, &part, flags) == CURLUE_OK)
        TEXT_ADD(&copy, part);
    curl_free(part);
    return copy.data;
}

static bool is_loopback(const char *host) {
    struct in_addr address;
    const char *last_dot = strrchr(host, '.');
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return strcmp(host, "[::1]") == 0 ||
           strcasecmp(last_dot ? last_dot + 1 : host, "localhost") == 0;
}

/* As a browser does, encodes spaces and non-ASCII text after the host, and drops the fragment. */
static const char *tidied(const char *written, size_t scheme_length, const char *query) {
    const char *path = written + scheme_length + strcspn(written + scheme_length, "/?#");
    Text url = {0};
    text_add_bytes(&url, written, (size_t)(path - written));
    text_add_escaped(&url, path, strcspn(path, "#"), "!\"$%&'()*+,-./:;<=>?@[\\]^_`{|}~");
    if (query && !strchr(url.data, '?'))
        TEXT_ADD(&url, "?", query);
    else if (query)
        TEXT_ADD(&url, strchr("?&", url.data[url.length - 1]) ? "" : "&", query);
    return url.data;
}

static bool refuse(const char *written, const char *what, const char *reason) {
    const char *last_at = strrchr(written, '@');
    Text shown = {0};
    credentials_show_fields(NULL, last_at ? last_at : written, &shown);
    return REFUSE("%s '%s%s' is not valid: %s", what, last_at ? "***" : "", shown.data, reason);
}

static void take_parts(CURLU *parsed, Url *url) {
    const char *host = part_of(parsed, CURLUPART_HOST, 0);
    Text origin = {0};
    TEXT_ADD(&origin, part_of(parsed, CURLUPART_SCHEME, 0), "://", host, ":",
             part_of(parsed, CURLUPART_PORT, CURLU_DEFAULT_PORT));
    url->origin = origin.data;
    url->host = host;
    url->path = part_of(parsed, CURLUPART_PATH, 0);
    url->is_loopback = host && is_loopback(host);
    url->user = part_of(parsed, CURLUPART_USER, CURLU_URLDECODE);
    url->password = part_of(parsed, CURLUPART_PASSWORD, CURLU_URLDECODE);
    curl_url_set(parsed, CURLUPART_USER, NULL, 0);
    curl_url_set(parsed, CURLUPART_PASSWORD, NULL, 0);
    url->text = part_of(parsed, CURLUPART_URL, 0);
}

static bool parse(const char *written, const char *query, unsigned flags, const char *what,
                  Url *url) {
    const char *scheme = strncasecmp(written, "https", strlen("https")) ? "http://" : "https://";
    size_t scheme_length = strlen(scheme);
    if (strncasecmp(written, scheme, scheme_length) != 0)
        return refuse(written, what, "it must start with http:// or https://");
    /* libcurl would take the path of `http://${empty}/path` for a host. */
    if (strchr("/?#", written[scheme_length]))
        return refuse(written, what, "it has no host");
    CURLU *parsed = curl_url();
    CURLUcode code =
        curl_url_set(parsed, CURLUPART_URL, tidied(written, scheme_length, query), flags);
    if (code == CURLUE_OK)
        take_parts(parsed, url);
    curl_url_cleanup(parsed);
    return (code == CURLUE_OK && url->text) || refuse(written, what, curl_url_strerror(code));
}

bool url_parse(const char *written, const char *query, Url *url) {
    return parse(written, query, 0, "the URL", url);
}

bool url_parse_as_is(const char *written, const char *query, Url *url) {
    return parse(written, query, CURLU_PATH_AS_IS, "the URL", url);
}

bool url_follow(Url *url, const char *location) {
    /* A fragment is never sent, and libcurl resolves a reference that has one wrongly. */
    location = text_copy(location, strcspn(location, "#"));
    if (!*location)
        return true;
    if (*location == '?')
        location = insdog->format("%.*s%s", (int)strcspn(url->text, "?"), url->text, location);
    const char *absolute = location;
    CURLU *parsed = curl_url();
    if (curl_url_set(parsed, CURLUPART_URL, url->text, 0) == CURLUE_OK &&
        curl_url_set(parsed, CURLUPART_URL, location, CURLU_ALLOW_SPACE) == CURLUE_OK)
        absolute = part_of(parsed, CURLUPART_URL, 0);
    curl_url_cleanup(parsed);
    return parse(absolute ? absolute : location, NULL, 0, "the redirect to", url);
}
