/* The address that one request goes to. */
#pragma once

#include "text.h"

typedef struct Url {
    const char *text;   /* with no user, password or fragment */
    const char *origin; /* scheme, host and port; compare it in any letter case */
    const char *host;
    const char *path;
    const char *user; /* these two are NULL if it named none */
    const char *password;
    bool is_loopback;
} Url;

/* Each fails the step unless the outcome is a sound http or https URL. */

/* `query` is NULL, or encoded fields to add to the URL's own. */
bool url_parse(const char *written, const char *query, Url *url);
/* The same, but it keeps the segments `.` and `..` in the path. */
bool url_parse_as_is(const char *written, const char *query, Url *url);
/* `location` may be relative. */
bool url_follow(Url *url, const char *location);
