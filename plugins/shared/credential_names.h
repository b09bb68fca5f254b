/* Tells the names of credentials from other names. The engine and the plugins both compile it. */
#pragma once

#include <stdbool.h>

/* Whether a variable, field or parameter of this name is likely to hold a credential: API_TOKEN,
 * PGPASSWORD, access_token, clientSecret, x-api-key. */
bool name_looks_like_credential(const char *name);
