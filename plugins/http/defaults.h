/* `base_url`, and the defaults that only its origin may get. */
#pragma once

#include "url.h"

/* Reads `url`, following `base_url`, with the fields of `query`. Sets whether the defaults of
 * `query`, `headers`, `auth` and `cookies` may go there. False if it has failed the step. */
bool defaults_read_url(Url *url, bool *takes_defaults);
/* The step's own mapping, over the default one if it takes that; NULL if there is neither. False
 * if it has failed the step. */
bool defaults_read_mapping(const char *name, bool takes_defaults, const insdog_value **mapping);
/* Whether a header of the request comes from the defaults, and not from the step. */
bool defaults_gave_header(const char *name);
