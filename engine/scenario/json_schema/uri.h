/* The URI references of $id and $ref, which here are names and never addresses to fetch. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

/* Whether the reference names neither a scheme nor a host. */
bool uri_is_path(const char *reference);
/* The reference, less its fragment, made absolute as RFC 3986 does. */
const char *uri_resolve(Arena *arena, const char *base, const char *reference);
/* The text with each %XX decoded, but for %00. */
char *uri_decode(Arena *arena, const char *text, size_t length);
