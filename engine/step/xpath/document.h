/* Parses output as XML or HTML, whichever it is. */
#pragma once

#include "base/value.h"
#include "step/xpath/libxml.h"

/* `content_type` may be NULL, and `query` is for html_parse. Gives NULL, with words that complete
 * "stdout ..." in `problem`, if the text is neither. The caller frees the document. */
xmlDoc *document_parse(Arena *arena, const Value *text, const char *content_type, const char *query,
                       const char **problem);
/* Registers each prefix that the document binds to just one namespace. */
void document_register_prefixes(const xmlDoc *document, xmlXPathContext *context);
