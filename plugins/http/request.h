/* The step's options, checked, as the request that is to be sent next. */
#pragma once

#include "body.h"
#include "cookies.h"
#include "tls.h"
#include "url.h"

typedef struct Request {
    const char *method;
    Url url;
    const char *home;     /* the origin that the user named, which alone gets credentials */
    Fields headers;       /* the user's, and Authorization; a null drops one of the defaults */
    const char *password; /* that is encoded in Authorization, or NULL */
    Body body;
    Jar jar;
    bool takes_defaults; /* `home` may get the default credentials and headers */
    bool follows_redirects;
    Tls tls;
} Request;

/* False if it has failed the step. */
bool request_read_options(Request *request);
/* Whether it goes to the origin that the user named. */
bool request_is_home(const Request *request);
/* Those that may go to its URL, cookies included. */
Fields request_headers(const Request *request);
/* Makes it the request that a redirect asks for. False if it has failed the step. */
bool request_redirect(Request *request, long status, const char *location);
