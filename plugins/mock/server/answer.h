/* Answers a request. Every answer lets a page of any origin read it. */
#pragma once

#include <jansson.h>
#include <microhttpd.h>

enum MHD_Result answer_by_route(struct MHD_Connection *connection, const json_t *route);
enum MHD_Result answer_with_text(struct MHD_Connection *connection, unsigned status,
                                 const char *text);
