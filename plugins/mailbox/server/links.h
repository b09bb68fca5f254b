/* Finds the links of a mail. */
#pragma once

#include <jansson.h>

/* A list of the URLs in the text, and then of the targets and URLs in the HTML, each once. Both
 * must be UTF-8. */
json_t *links_find(const char *text, const char *html);
