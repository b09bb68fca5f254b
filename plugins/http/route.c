#include "route.h"

#include "options.h"

#include <arpa/inet.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static bool read_addresses(Route *route) {
    const insdog_value *given = NULL;
    if (!option_mapping("resolve", &given))
        return false;
    for (size_t i = 0; i < insdog->length(given); i++) {
        const char *host = insdog->key(given, i);
        const char *address = NULL;
        if (!value_line(insdog->item(given, i), insdog->format("resolve.%s", host), &address))
            return false;
        if (!address)
            continue;
        if (strpbrk(host, "/?#@*") || strpbrk(address, "/?#@"))
            return REFUSE("'resolve' maps HOST or HOST:PORT to ADDRESS or ADDRESS:PORT");
        if (inet_pton(AF_INET6, address, &(struct in6_addr){0}) == 1)
            address = insdog->format("[%s]", address);
        if (!url_parse(insdog->format("http://%s", address), NULL, &(Url){0}))
            return false;
        fields_add(&route->addresses, host, address);
    }
    return true;
}

static bool check_proxy(const char *proxy, Credentials *logins) {
    static const char *const schemes[] = {"http",   "https",   "socks4", "socks4a",
                                          "socks5", "socks5h", NULL};
    const char *mark = strstr(proxy, "://");
    const char *rest = mark ? mark + strlen("://") : proxy;
    const char *colon = strchr(rest, ':');
    const char *last_at = strrchr(rest, '@');
    if (colon && last_at && colon < last_at)
        credentials_add_login(logins, text_copy(colon + 1, (size_t)(last_at - colon - 1)));
    const char *path = rest + strcspn(rest, "/?#");
    if (!mark || !text_is_among(text_copy(proxy, (size_t)(mark - proxy)), schemes) ||
        (*path && strcmp(path, "/") != 0))
        return REFUSE("'proxy' must be like http://USER:PASSWORD@HOST:PORT or socks5://HOST:PORT; "
                      "percent-encode any '#', '/', '?' or '@' in its password");
    Url url = {0};
    if (!url_parse(insdog->format("http%s", mark), NULL, &url))
        return false;
    if (url.password) {
        const char *pair = insdog->format("%s:%s", url.user ? url.user : "", url.password);
        Text encoded = {0};
        text_add_base64(&encoded, pair, strlen(pair));
        credentials_add_login(logins, url.password);
        credentials_add_login(logins, encoded.data);
    }
    return true;
}

bool route_read_options(Route *route, bool takes_defaults, Credentials *logins) {
    bool has_default_socket = takes_defaults && !insdog->option("unix_socket");
    if (!option_line(has_default_socket ? "defaults.unix_socket" : "unix_socket",
                     &route->unix_socket) ||
        !option_line("proxy", &route->proxy) ||
        (route->proxy && !check_proxy(route->proxy, logins)) ||
        !option_line("http_version", &route->version) || !read_addresses(route))
        return false;
    if (route->unix_socket && route->proxy)
        return REFUSE("give 'unix_socket' or 'proxy', not both");
    return !route->version ||
           text_is_among(route->version, (const char *const[]){"1.0", "1.1", "2", NULL}) ||
           REFUSE("'http_version' must be 1.0, 1.1 or 2");
}

/* What `resolve` gives for the URL, or NULL. */
static const char *address_for(const Route *route, const Url *url) {
    const Field *found = fields_find(&route->addresses, strrchr(url->origin, '/') + 1);
    found = found ? found : fields_find(&route->addresses, url->host);
    return found ? found->value : NULL;
}

const char *route_key(const Route *route, const Url *url, bool is_home) {
    const char *socket = is_home ? route->unix_socket : NULL;
    const char *parts[] = {socket, socket ? realpath(socket, insdog->allocate(PATH_MAX)) : NULL,
                           address_for(route, url), route->proxy, route->version};
    Text key = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        TEXT_ADD(&key, "\n", parts[i]);
    return key.data;
}

static long choose_version(const char *version, const Url *url, CURL *handle) {
    if (strcmp(version, "2") != 0)
        return strcmp(version, "1.0") == 0 ? CURL_HTTP_VERSION_1_0 : CURL_HTTP_VERSION_1_1;
    if (text_starts_with(url->origin, "https"))
        return CURL_HTTP_VERSION_2TLS;
    /* libcurl 7.88 fails the second request on such a connection. */
    curl_easy_setopt(handle, CURLOPT_FORBID_REUSE, 1L);
    return CURL_HTTP_VERSION_2_PRIOR_KNOWLEDGE;
}

CURLcode route_apply(const Route *route, const Url *url, bool is_home, CURL *handle) {
    const char *socket = is_home ? route->unix_socket : NULL;
    const char *address = address_for(route, url);
    if (socket) {
        curl_easy_setopt(handle, CURLOPT_UNIX_SOCKET_PATH, socket);
    } else if (address) {
        struct curl_slist *rule = insdog->allocate(sizeof *rule);
        Text any_host = {0};
        TEXT_ADD(&any_host, "::", address);
        rule->data = any_host.data;
        curl_easy_setopt(handle, CURLOPT_CONNECT_TO, rule);
    }
    if (route->proxy) {
        curl_easy_setopt(handle, CURLOPT_PROXY, route->proxy);
        curl_easy_setopt(handle, CURLOPT_NOPROXY, "");
    } else if (socket || address || url->is_loopback) {
        /* A proxy from the environment would reach its own machine, not this one. */
        curl_easy_setopt(handle, CURLOPT_PROXY, "");
    }
    return route->version ? curl_easy_setopt(handle, CURLOPT_HTTP_VERSION,
                                             choose_version(route->version, url, handle))
                          : CURLE_OK;
}
