/* The escapes of URLs. */
#pragma once

#include <ctype.h>
#include <stdlib.h>

/* The byte of the %XX at `at`, or -1 if there is none before `end`. */
static inline int percent_byte(const char *at, const char *end) {
    if (end - at < 3 || *at != '%' || !isxdigit((unsigned char)at[1]) ||
        !isxdigit((unsigned char)at[2]))
        return -1;
    return (int)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
}
