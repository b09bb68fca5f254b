/* Gathers one response in bounded memory. */
#pragma once

#include "decompress.h"
#include "download.h"

#include <nettle/sha2.h>

enum { MOST_BODY_MIB = 16, MOST_HEADERS = 1000, MOST_HEADER_MIB = 1 };

enum {
    MOVED_PERMANENTLY = 301,
    FOUND = 302,
    SEE_OTHER = 303,
    TEMPORARY_REDIRECT = 307,
    PERMANENT_REDIRECT = 308,
    FIRST_ERROR_STATUS = 400
};

typedef struct Response {
    long status;
    const char *status_line; /* NULL until it has come */
    bool has_whole_head;     /* the empty line after its headers has come too */
    Fields headers;          /* and trailers */
    size_t header_bytes;
    bool has_too_many_headers;
    bool decompresses;
    bool has_begun_body;
    Decompressor decompressor;
    Download download;
    int64_t size; /* these two are of the decompressed body, also past its cut */
    struct sha256_ctx hash;
    Text body;
    bool is_cut;
    const insdog_value *certificate; /* NULL without TLS, or if the step does not read it */
} Response;

/* Empties it for the next response, which reuses the body's memory and the download. */
void response_clear(Response *response);

/* libcurl's header and write callbacks. Each ends the transfer at its limit. */
size_t response_take_header(char *line, size_t size, size_t length, void *context);
size_t response_take_body(char *bytes, size_t size, size_t length, void *context);

/* Adds to `body` what there is room for. */
void response_hold(Response *response, const char *bytes, size_t length);
/* Whether the transfer was ended at the limit, so that the rest of the body is unknown. */
bool response_is_abandoned(const Response *response);

/* Where it redirects to, as written; NULL if it is no redirect. */
const char *response_location(const Response *response);
/* In hexadecimal. */
const insdog_value *response_sha256_value(const Response *response);
/* Such as 1.1 or 2. It needs a status line. */
const char *response_version(const Response *response);
/* A mapping with names in lower case. Each has a list of its values, or one joined text. */
const insdog_value *response_headers_value(const Response *response, bool as_lists);
