/* Checks a route as the user wrote it, and puts it in the form that server/routes.h describes. */
#pragma once

#include <insdog/plugin.h>

/* Declares a route's keys as options of the latest act. */
void route_declare_options(void);
/* `place` begins each error. `other_key`, unless it is NULL, is a key to pass over. NULL, and the
 * step has failed, if the route is wrong. */
insdog_value *route_read(const insdog_value *written, const char *place, const char *other_key);
