/* How a request reaches its server: `unix_socket`, `resolve`, `proxy` and `http_version`. */
#pragma once

#include "credentials.h"
#include "url.h"

#include <curl/curl.h>

/* A text is NULL if its option is not given. */
typedef struct Route {
    const char *unix_socket;
    Fields addresses; /* of `resolve` */
    const char *proxy;
    const char *version;
} Route;

/* Notes the proxy's password in `logins`. False if it has failed the step. */
bool route_read_options(Route *route, bool takes_defaults, Credentials *logins);
/* Only requests with equal keys may share a connection. `is_home` is as in request_is_home. */
const char *route_key(const Route *route, const Url *url, bool is_home);
CURLcode route_apply(const Route *route, const Url *url, bool is_home, CURL *handle);
