#include "proxy.h"

#include "../shared/growing_text.h"

#include <stdlib.h>
#include <string.h>

/* The variable that libcurl takes the proxy from, or NULL. */
static const char *proxy_variable(const Url *url) {
    static const char *const plain[] = {"http_proxy", "all_proxy", "ALL_PROXY", NULL};
    static const char *const secure[] = {"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY",
                                         NULL};
    const char *const *name = text_starts_with(url->origin, "https") ? secure : plain;
    for (; *name; name++) {
        const char *value = getenv(*name);
        if (value && *value)
            break;
    }
    return *name;
}

const char *proxy_safe_detail(const Url *url, CURLcode code, const char *detail) {
    const char *name = url->is_loopback ? NULL : proxy_variable(url);
    const char *proxy = name ? getenv(name) : NULL;
    if (!proxy)
        return detail;
    const char *last_at = strrchr(proxy, '@');
    const char *login = strstr(proxy, "://") ? strstr(proxy, "://") + strlen("://") : proxy;
    /* libcurl then takes a part of the password for the host or the port. */
    bool is_misread = last_at && login + strcspn(login, "/?#") < last_at;
    if (strstr(detail, "Unsupported proxy") || (is_misread && code == CURLE_COULDNT_RESOLVE_PROXY))
        return insdog->format("the proxy '***%s' in %s is not a valid URL; percent-encode any "
                              "'#', '/', '?' or '@' in its password",
                              last_at ? last_at : "", name);
    return is_misread ? curl_easy_strerror(code) : detail;
}
