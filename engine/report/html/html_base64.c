#include "report/html/html_base64.h"

#include <stdint.h>

void html_write_base64(Buffer *out, const void *data, size_t length) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *bytes = data;
    for (size_t at = 0; at < length; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < length ? bytes[at + i] : 0U);
        char group[] = "====";
        for (size_t i = 0; i < 4 && at + i <= length; i++)
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        buffer_add(out, group, 4);
    }
}
