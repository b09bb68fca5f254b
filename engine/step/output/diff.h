/* A line diff with bounded work and size. */
#pragma once

#include "base/buffer.h"

/* Adds the changed lines, led by `-` (expected) or `+` (actual), and a few around them, led by a
 * space. Final newlines do not count. Adds nothing if the texts are the same. */
void diff_write(Buffer *out, const char *expected, const char *actual);
