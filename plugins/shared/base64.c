#include "base64.h"

#include <stdint.h>
#include <string.h>

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

size_t base64_encoded_length(size_t length) {
    return (length + 2) / 3 * 4;
}

void base64_encode(char *out, const void *data, size_t length) {
    const unsigned char *bytes = data;
    for (size_t at = 0; at < length; at += 3, out += 4) {
        uint32_t group = 0;
        for (size_t i = at; i < at + 3; i++)
            group = group << 8 | (i < length ? bytes[i] : 0U);
        memset(out, '=', 4);
        for (size_t i = 0; i < 4 && at + i <= length; i++)
            out[i] = digits[group >> (18 - 6 * i) & 63];
    }
}

size_t base64_decode(unsigned char *out, const char *text) {
    size_t length = 0;
    unsigned held = 0;
    for (unsigned bits = 0; *text; text++) {
        const char *digit = strchr(digits, *text);
        if (!digit)
            continue;
        held = held << 6 | (unsigned)(digit - digits);
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            out[length++] = (unsigned char)(held >> bits);
        }
    }
    return length;
}
