/* Sends one request through libcurl, on a connection that is kept for later steps. */
#pragma once

#include "request.h"
#include "response.h"

/* Gives NULL, or why there is no whole response. It follows no redirect, since libcurl would send
 * headers such as X-Api-Key on to other hosts. */
const char *transfer(const Request *request, const Fields *headers, Response *response);
