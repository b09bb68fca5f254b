#include "text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void text_add_quoted(Text *text, const char *string, char quote, char escape) {
    text_add_bytes(text, &quote, 1);
    for (const char *at = string; *at; at++) {
        if (*at == quote || *at == escape)
            text_add_bytes(text, &escape, 1);
        text_add_bytes(text, at, 1);
    }
    text_add_bytes(text, &quote, 1);
}

int text_count_line_breaks(const char *from, const char *to) {
    int count = 0;
    for (const char *at = from; at < to; at++)
        count += *at == '\n';
    return count;
}

int text_hex_byte(const char *digits) {
    if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]))
        return -1;
    return (int)strtol((char[]){digits[0], digits[1], '\0'}, NULL, 16);
}
