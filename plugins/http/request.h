/* The step's options, checked, as the request that is to be sent next. */
#pragma once

#include "aws.h"
#include "body.h"
#include "cookies.h"
#include "route.h"
#include "tls.h"
#include "url.h"

typedef struct Request {
    const char *method;
    Url url;
    const char *home;        /* the origin that the user named, which alone gets credentials */
    Fields headers;          /* the user's, and Authorization; a null drops one of the defaults */
    const char *password;    /* of basic or digest authentication, or NULL */
    const char *digest_user; /* or NULL */
    Aws aws;
    Body body;
    Jar jar;
    bool takes_defaults; /* `home` may get the default credentials and headers */
    bool follows_redirects;
    int64_t max_redirects;
    Route route;
    Tls tls;
} Request;

/* Notes its passwords in `logins`. False if it has failed the step. */
bool request_read_options(Request *request, Credentials *logins);
/* Whether it goes to the origin that the user named. */
bool request_is_home(const Request *request);
/* Those that may go to its URL, cookies included. */
Fields request_headers(const Request *request);
/* Makes it the request that a redirect asks for. False if it has failed the step. */
bool request_redirect(Request *request, long status, const char *location);
