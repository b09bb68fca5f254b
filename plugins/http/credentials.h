/* Keeps the credentials of a step's requests and responses out of what people see. */
#pragma once

#include "text.h"

typedef Fields Credentials; /* only their values count */

/* For a password or a token. It is also masked in the rest of the run, as a secret is. */
void credentials_add_login(Credentials *credentials, const char *secret);
/* Adds the header's value to `shown`, with *** for the credentials in it, and notes those. */
void credentials_show_header(Credentials *credentials, Field header, Text *shown);
/* Masks those noted, wherever else they turn up: a server may echo them. */
void credentials_mask(const Credentials *credentials, Text *text);
