/* Decodes a response's body by the charset that its Content-Type declares. */
#pragma once

#include "response.h"

/* Makes a textual body UTF-8. Bytes that cannot be decoded stay as they came. Gives NULL, or a
 * note that says so. */
const char *charset_decode_body(Response *response);
