/* HTTP's rule for names, which its clients and the mock share. */
#pragma once

#include <stdbool.h>
#include <string.h>

/* Whether HTTP allows it as a method or as a header's name. */
static inline bool text_is_token(const char *string) {
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789!#$%&'*+-.^_`|~";
    return *string && !string[strspn(string, allowed)];
}
