/* What a request carries: the options `json`, `form`, `files`, `body` and `body_file`. */
#pragma once

#include "text.h"

typedef struct Upload {
    const char *field;
    const char *path;            /* NULL if it is inline */
    const insdog_value *content; /* NULL if it is a file */
    const char *filename;        /* NULL for the path's own */
    const char *content_type;    /* NULL to go by the extension */
} Upload;

/* All zeroes is no body. */
typedef struct Body {
    const char *data; /* NULL if it is multipart or a file */
    size_t length;
    const char *path;         /* of `body_file`, or NULL */
    const char *content_type; /* that its kind implies, or NULL */

    bool is_multipart;
    Fields fields;
    Upload *uploads;
    size_t upload_count;
    size_t upload_capacity;
} Body;

/* False if it has failed the step. */
bool body_read_options(Body *body);
/* Whether the type is of the body's kind, as `application/vnd.api+json` is for JSON. */
bool body_suits_type(const Body *body, const char *content_type);
bool body_exists(const Body *body);
