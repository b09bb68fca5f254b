/* Finds the values of fields that are named like credentials, in any text that holds JSON, a form
 * or a URL's query, whole or not. The engine and the plugins both compile it. */
#pragma once

#include <stddef.h>

/* The first such value at or after `from`, which points into `text`; NULL if there is none. The
 * value of a JSON string is what stands between its quotes. */
const char *credential_field_find(const char *text, const char *from, size_t *length);
