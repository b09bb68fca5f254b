/* Hands responses to the program, which holds them to the document of the option `openapi`. */
#pragma once

#include "request.h"
#include "response.h"

/* Does nothing without that option, or once a redirect has led to another origin. */
void contract_check(const Request *request, const Response *response, bool is_decoded);
