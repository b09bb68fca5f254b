/* Base64, for the page's data URIs and the hash of its script. */
#pragma once

#include "base/buffer.h"

void html_write_base64(Buffer *out, const void *data, size_t length);
