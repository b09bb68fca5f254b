/* Decodes a response's body by the charset that its Content-Type declares. */
#pragma once

#include "response.h"

/* Makes a textual body UTF-8. One that its charset does not fit, but that is plainly UTF-8 already,
 * stays. Gives NULL, or why the body still holds undecoded bytes. */
const char *charset_decode_body(Response *response);
