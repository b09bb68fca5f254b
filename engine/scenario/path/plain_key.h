/* One segment of a path, read as a plain key: `name`, `.name`, `[name]` or `["a.b"]`. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

/* Adds the key to `key` and returns the end of the segment, or NULL if it is bad. */
const char *plain_key_read(const char *at, bool is_first, Buffer *key);
