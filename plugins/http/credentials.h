/* Keeps the credentials of a step's requests and responses out of what people see. */
#pragma once

#include "text.h"

typedef Fields Credentials; /* only their values count */

/* For a password or a token. It is also masked in the rest of the run, as a secret is. */
void credentials_add_login(Credentials *credentials, const char *secret);
/* Adds the header's value to `shown`, with *** for the credentials in it, and notes those. */
void credentials_show_header(Credentials *credentials, Field header, Text *shown);
/* Adds the text to `shown`, with *** for the values of JSON, form and query fields that are named
 * like credentials. It notes those unless `credentials` is NULL. They never become secrets, so a
 * mismatch still shows the value that the user asked about. */
void credentials_show_fields(Credentials *credentials, const char *text, Text *shown);
/* Adds *** to `shown`, and notes the value. */
void credentials_show_value(Credentials *credentials, const char *value, Text *shown);
/* Masks those noted, wherever else they turn up: a server may echo them. */
void credentials_mask(const Credentials *credentials, Text *text);
