/* Decodes the parts of a request into the fields of its message. A name that is repeated in a query
 * or form has a list of values. */
#pragma once

#include <jansson.h>
#include <microhttpd.h>

enum { MOST_FORM_FIELDS = 10000 };

/* %2F and %00 stay as they are, so that the segments do. */
json_t *fields_path(const char *encoded, size_t length);
/* NULL if there are more than MOST_FORM_FIELDS. */
json_t *fields_query(const char *encoded, size_t length);
/* By lower-case name, with repeated ones joined. */
json_t *fields_headers(struct MHD_Connection *connection);
/* Empty if the body is no form. NULL if there are more than MOST_FORM_FIELDS. */
json_t *fields_form(struct MHD_Connection *connection, const char *body, size_t length);
