/* Base64 with the standard alphabet. The engine compiles this module too, so it may use nothing
 * but the C library. */
#pragma once

#include <stddef.h>

/* How many characters stand for that many bytes, with the padding. */
size_t base64_encoded_length(size_t length);
/* Writes base64_encoded_length(length) characters, and no NUL. */
void base64_encode(char *out, const void *data, size_t length);
/* Returns how many bytes it wrote, at most strlen(text). Characters outside the alphabet, such as
 * padding and line breaks, are passed over. */
size_t base64_decode(unsigned char *out, const char *text);
