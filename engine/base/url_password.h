/* Passwords within URLs: in the login, as in `postgres://ann:PASSWORD@host`, and in a query field
 * such as `?password=`. */
#pragma once

#include "base/value.h"

/* Whether the two texts are the same once the passwords of their URLs are left out. */
bool text_equal_but_for_url_passwords(const char *left, const char *right);
/* Whether any text in the value has a URL with a password. */
bool value_has_url_password(const Value *value);
