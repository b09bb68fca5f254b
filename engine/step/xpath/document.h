/* Parses output as XML or HTML, whichever it is. */
#pragma once

#include "base/value.h"

#include <libxml/HTMLparser.h>
#include <libxml/xpathInternals.h>
#include <stdbool.h>

/* clang-format off */
#define LIBXML_FUNCTIONS(FUNCTION) \
    FUNCTION(htmlReadMemory) \
    FUNCTION(htmlTagLookup) \
    FUNCTION(xmlFreeDoc) \
    FUNCTION(xmlInitParser) \
    FUNCTION(xmlReadMemory) \
    FUNCTION(xmlSetExternalEntityLoader) \
    FUNCTION(xmlSetGenericErrorFunc) \
    FUNCTION(xmlSetStructuredErrorFunc) \
    FUNCTION(xmlXPathCastNodeToString) \
    FUNCTION(xmlXPathEval) \
    FUNCTION(xmlXPathFreeContext) \
    FUNCTION(xmlXPathFreeObject) \
    FUNCTION(xmlXPathNewContext) \
    FUNCTION(xmlXPathNewFloat) \
    FUNCTION(xmlXPathNewString) \
    FUNCTION(xmlXPathOrderDocElems) \
    FUNCTION(xmlXPathRegisterNs) \
    FUNCTION(xmlXPathRegisterVariable) \
    FUNCTION(xmlXPathWrapString)
/* clang-format on */

#define LIBXML_AS_MEMBER(name) __typeof__(name) *(name);
typedef struct Libxml {
    LIBXML_FUNCTIONS(LIBXML_AS_MEMBER)
} Libxml;

/* Usable once libxml_load has succeeded. */
extern Libxml libxml;

/* Gives NULL, or why the library cannot be loaded. */
const char *libxml_load(void);
/* The first error since the last call, or NULL. It is valid until libxml2 is next used. With
 * `only_fatal`, the errors that a parser recovers from without loss do not count. */
const char *libxml_take_error(bool only_fatal);

/* `content_type` may be NULL. Gives NULL, with words that complete "stdout ..." in `problem`, if
 * the text is neither. The caller frees the document. */
xmlDoc *document_parse(Arena *arena, const Value *text, const char *content_type,
                       const char **problem);
/* Registers each prefix that the document binds to just one namespace. */
void document_register_prefixes(const xmlDoc *document, xmlXPathContext *context);
