#include "text.h"

#include "../shared/percent.h"

#include <ctype.h>
#include <insdog/plugin.h>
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

const char *text_hex(const void *data, size_t length) {
    static const char digits[] = "0123456789abcdef";
    const unsigned char *bytes = data;
    char *hex = insdog->allocate(2 * length + 1);
    for (size_t i = 0; i < length; i++) {
        hex[2 * i] = digits[bytes[i] >> 4];
        hex[2 * i + 1] = digits[bytes[i] & 0xF];
    }
    return hex;
}

const char *text_percent_decoded(const char *from, const char *to) {
    Text decoded = {0};
    for (const char *at = from; at < to; at++) {
        int byte = percent_byte(at, to);
        text_add_bytes(&decoded, &(char){(char)(byte < 0 ? *at : byte)}, 1);
        at += byte < 0 ? 0 : 2;
    }
    return decoded.data;
}
