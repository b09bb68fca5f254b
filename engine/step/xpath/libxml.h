/* libxml2, loaded at its first use. */
#pragma once

#include <libxml/HTMLtree.h>
#include <libxml/xpathInternals.h>
#include <stdbool.h>

/* clang-format off */
#define LIBXML_FUNCTIONS(FUNCTION) \
    FUNCTION(htmlEntityLookup) \
    FUNCTION(htmlIsBooleanAttr) \
    FUNCTION(htmlNewDocNoDtD) \
    FUNCTION(htmlTagLookup) \
    FUNCTION(xmlAddChild) \
    FUNCTION(xmlAddDocEntity) \
    FUNCTION(xmlCtxtReadMemory) \
    FUNCTION(xmlFreeDoc) \
    FUNCTION(xmlFreeParserCtxt) \
    FUNCTION(xmlGetDocEntity) \
    FUNCTION(xmlInitParser) \
    FUNCTION(xmlNewDocComment) \
    FUNCTION(xmlNewDocNode) \
    FUNCTION(xmlNewDocText) \
    FUNCTION(xmlNewParserCtxt) \
    FUNCTION(xmlNewProp) \
    FUNCTION(xmlSetExternalEntityLoader) \
    FUNCTION(xmlSetGenericErrorFunc) \
    FUNCTION(xmlSetStructuredErrorFunc) \
    FUNCTION(xmlXPathCastNodeToString) \
    FUNCTION(xmlXPathCtxtCompile) \
    FUNCTION(xmlXPathEval) \
    FUNCTION(xmlXPathFreeCompExpr) \
    FUNCTION(xmlXPathFreeContext) \
    FUNCTION(xmlXPathFreeObject) \
    FUNCTION(xmlXPathFunctionLookup) \
    FUNCTION(xmlXPathNewContext) \
    FUNCTION(xmlXPathNewFloat) \
    FUNCTION(xmlXPathNewString) \
    FUNCTION(xmlXPathOrderDocElems) \
    FUNCTION(xmlXPathRegisterNs) \
    FUNCTION(xmlXPathRegisterVariable) \
    FUNCTION(xmlXPathWrapString)
/* clang-format on */

#define LIBRARY_MEMBER(name) __typeof__(name) *(name);
typedef struct Libxml {
    LIBXML_FUNCTIONS(LIBRARY_MEMBER)
} Libxml;

/* Usable once libxml_load has succeeded. */
extern Libxml libxml;

typedef struct LibrarySymbol {
    const char *name;
    void *member; /* where the function's address goes */
} LibrarySymbol;

/* Both give NULL, or why the library cannot be loaded. */
const char *library_load(const char *file, const LibrarySymbol *symbols, size_t count);
const char *libxml_load(void);
/* The first error since the last call, or NULL. It is valid until libxml2 is next used. */
const char *libxml_take_error(void);
/* The next node in document order, or NULL. `depth` follows the way down and up. */
const xmlNode *libxml_next_node(const xmlNode *node, int *depth);
