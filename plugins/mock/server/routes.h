/* The mock's routes, in the order in which they are tried. A route is an object.
 *
 * It asks for `method`, `path`, `query`, `headers` and `json` (as text), where it has them. It
 * answers with `status`, `answer_headers` (a list of values a name), `type` (the default
 * Content-Type) and `body` (which comes as Base64 and is kept as bytes), after `delay`
 * milliseconds, or by `drop`. `times` counts down. One that can be removed has an `id`. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* Puts the route before the others. */
void routes_add(json_t *route);
/* Answers {add: ROUTE} or {remove: ID} from the control socket. */
json_t *routes_control(const json_t *request);
/* Uses the first route that fits the message's fields and body, and gives a new reference to it.
 * With none it gives NULL, and prints the nearest. A preflight fits only a route that names its
 * method, and needs none. A NUL must follow the body. */
json_t *routes_take(const json_t *fields, const char *body, size_t length, bool is_preflight);
