/* AWS Signature Version 4. Debian's libcurl 7.88 has a signer, but it leaves the query unsorted. */
#pragma once

#include "body.h"
#include "url.h"

typedef struct Aws {
    const char *access_key; /* NULL if the request is not signed */
    const char *secret_key;
    const char *region;
    const char *service;
    const char *session_token; /* or NULL */
} Aws;

/* Reads `auth.aws`. False if it has failed the step. */
bool aws_read(Aws *aws, const insdog_value *given, const Body *body);
/* Adds Authorization to `headers`, and the headers that a signature needs. */
void aws_sign(const Aws *aws, const char *method, const Url *url, const Body *body,
              Fields *headers);
