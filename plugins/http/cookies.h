/* The cookies of one step. A variable holds only names and values, so of a cookie's attributes only
 * those that delete it count, and it goes back only to the origin that it came from. */
#pragma once

#include "text.h"

typedef struct Cookie {
    const char *origin;
    const char *name;
    const char *value; /* NULL once it is deleted */
} Cookie;

typedef struct Jar {
    Cookie *items;
    size_t count;
    size_t capacity;
} Jar;

/* Takes the option `cookies` as cookies of that origin. False if it has failed the step. */
bool jar_fill(Jar *jar, const insdog_value *mapping, const char *origin);
/* Heeds the Set-Cookie headers of a response. */
void jar_update(Jar *jar, const char *origin, const Fields *headers);
/* Adds `a=1; b=2` to the value of a Cookie header. */
void jar_write(const Jar *jar, const char *origin, Text *header);
/* A mapping of all names. Of two origins that use one name, the later to bring it in wins. */
const insdog_value *jar_to_value(const Jar *jar);
