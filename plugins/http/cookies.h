/* The cookies of one step. A cookie is known by its name, domain and path, and goes back only to
 * the origin that it came from. */
#pragma once

#include "url.h"

typedef struct Cookie {
    const char *origin;
    const char *name;
    const char *value; /* NULL once it is deleted */
    /* These two are NULL for one of the option `cookies`, which holds only names and values. */
    const char *domain;
    const char *path;
    bool is_confined; /* it named its path, so it goes nowhere else */
} Cookie;

typedef struct Jar {
    Cookie *items;
    size_t count;
    size_t capacity;
    Fields received; /* each Set-Cookie header, under its cookie's name */
} Jar;

/* Takes the option `cookies` as cookies of that origin. False if it has failed the step. */
bool jar_fill(Jar *jar, const insdog_value *mapping, const char *origin);
/* Heeds the Set-Cookie headers of a response. */
void jar_update(Jar *jar, const Url *url, const Fields *headers);
/* Adds `a=1; b=2` to the value of a Cookie header. */
void jar_write(const Jar *jar, const Url *url, Text *header);
/* A mapping of all names. Of two cookies with one name, the one that came in later wins. */
const insdog_value *jar_to_value(const Jar *jar);
/* The value and attributes of each cookie that a response has set; the last of a name counts. */
const insdog_value *jar_details(const Jar *jar);
