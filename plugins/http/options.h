/* Reads the step's options by their type. Whatever gives false has failed the step, with a message
 * that quotes no value, since any may be a credential. */
#pragma once

#include "text.h"

/* NULL if it is absent, null or empty text, which is what `${name:-}` leaves. */
const insdog_value *option_given(const char *name);

/* These two leave the last argument alone if the option is not given. */
bool option_flag(const char *name, bool *flag);
bool option_line(const char *name, const char **line);
/* The same for a value within an option. `what` names it in a message. */
bool value_line(const insdog_value *value, const char *what, const char **line);

/* `mapping` becomes NULL if the option is not given. */
bool option_mapping(const char *name, const insdog_value **mapping);
/* Refuses any key that is not in the list, which ends with NULL. */
bool value_has_only(const insdog_value *mapping, const char *what, const char *const *keys);
/* A mapping of scalars, in which a list repeats its key. */
bool option_fields(const char *name, Fields *fields);
bool value_fields(const insdog_value *mapping, const char *name, Fields *fields);
/* The same, but each name and value must be fit to send as a header. */
bool value_headers(const insdog_value *mapping, Fields *headers);
/* `password` may be NULL. */
bool headers_add_basic_auth(Fields *headers, const char *user, const char *password);
/* Adds the fields to `encoded` as in a query, less the nulls. */
void fields_encode(const Fields *fields, Text *encoded);

/* Declares a path that the option names as read, and checks that it leads to a plain file that can
 * be. Every file that a request sends passes through here. */
bool option_check_file(const char *name, const char *path);
