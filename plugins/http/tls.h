/* Whom a request trusts, and who it says that it is: the options on certificates. */
#pragma once

#include "text.h"

#include <curl/curl.h>

/* libcurl reuses a connection whose settings are equal. So these are the files' contents: a path
 * would carry over to another folder's file of that name, or to a rewritten one. */
typedef struct Tls {
    bool is_insecure;
    Text authorities; /* of `ca_file` */
    Text identity;    /* of `cert_file` and `key_file` */
    const char *key_password;
    bool is_pkcs12;         /* `identity` is that, and not PEM */
    bool wants_certificate; /* the step reads the server's */
} Tls;

/* False if it has failed the step. */
bool tls_read_options(Tls *tls);
CURLcode tls_apply(const Tls *tls, bool shows_identity, CURL *handle);
/* What the client certificate has to do with the latest transfer's failure, or NULL. */
const char *tls_explain(const Tls *tls, bool shows_identity, CURLcode code, const char *detail);
/* The result `certificate` of the latest transfer, or NULL. */
const insdog_value *tls_certificate(CURL *handle);
