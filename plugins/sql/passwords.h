/* The passwords in a database's URL. */
#pragma once

#include <stdbool.h>

/* Masks each, as written and as decoded. Fails the step if a driver would take a part of one for
 * the host or the port, and so send it out and print it. */
bool passwords_mask(const char *url);
/* Masks all that may be meant as a password in a URL that cannot be read. */
void passwords_mask_malformed(const char *url);
