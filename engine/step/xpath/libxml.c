#include "step/xpath/libxml.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

Libxml libxml;

static char first_error[128];
static bool has_error;

/* libxml2's own words are left out: they quote pieces of the text, which no mask would find. */
static const char *describe(int code) {
    switch (code) {
    case XML_ERR_TAG_NAME_MISMATCH:
        return "an end tag does not match its start tag";
    case XML_ERR_TAG_NOT_FINISHED:
        return "an element is not closed";
    case XML_ERR_DOCUMENT_END:
        return "something follows the root element";
    case XML_ERR_UNDECLARED_ENTITY:
    case XML_WAR_UNDECLARED_ENTITY:
        return "an entity is not defined";
    case XML_ERR_INVALID_CHAR:
        return "a character is not allowed";
    case XML_ERR_ATTRIBUTE_REDEFINED:
        return "an attribute is given twice";
    case XML_NS_ERR_UNDEFINED_NAMESPACE:
        return "a prefix is not declared";
    case XML_ERR_UNSUPPORTED_ENCODING:
        return "the encoding is unknown";
    case XML_ERR_NO_MEMORY:
    case XML_ERR_INTERNAL_ERROR:
        return "the parser cannot go on";
    default:
        return "the syntax is wrong";
    }
}

static void note_error(void *context, const xmlError *error) {
    (void)context;
    if (has_error || error->level < XML_ERR_ERROR || error->code == XML_WAR_NS_URI)
        return;
    has_error = true;
    if (error->code == XML_XPATH_UNDEF_PREFIX_ERROR)
        snprintf(first_error, sizeof first_error,
                 "a prefix is not bound to exactly one namespace in the document");
    else if (error->domain == XML_FROM_XPATH && error->message)
        snprintf(first_error, sizeof first_error, "%.*s", (int)strcspn(error->message, "\n"),
                 error->message);
    else
        snprintf(first_error, sizeof first_error, "%s at line %d, column %d (libxml2 error %d)",
                 describe(error->code), error->line, error->int2, error->code);
}

const char *libxml_take_error(void) {
    const char *error = has_error ? first_error : NULL;
    has_error = false;
    return error;
}

static void ignore_message(void *context, const char *format, ...) {
    (void)context;
    (void)format;
}

static xmlParserInputPtr load_nothing(const char *url, const char *id, xmlParserCtxtPtr parser) {
    (void)url;
    (void)id;
    (void)parser;
    return NULL;
}

const char *library_load(const char *file, const LibrarySymbol *symbols, size_t count) {
    void *library = dlopen(file, RTLD_NOW);
    if (!library)
        return dlerror();
    for (size_t i = 0; i < count; i++) {
        void *function = dlsym(library, symbols[i].name);
        if (!function)
            return dlerror();
        memcpy(symbols[i].member, &function, sizeof function);
    }
    return NULL;
}

const char *libxml_load(void) {
    static bool is_loaded;
    if (is_loaded)
        return NULL;
#define AS_SYMBOL(name) {#name, &libxml.name},
    const LibrarySymbol symbols[] = {LIBXML_FUNCTIONS(AS_SYMBOL)};
    /* The file must be of the headers' ABI, which changed with 2.14. */
    const char *cause = library_load(LIBXML_VERSION < 21400 ? "libxml2.so.2" : "libxml2.so.16",
                                     symbols, sizeof symbols / sizeof *symbols);
    if (cause)
        return cause;
    libxml.xmlInitParser();
    libxml.xmlSetExternalEntityLoader(load_nothing);
    libxml.xmlSetGenericErrorFunc(NULL, ignore_message);
    libxml.xmlSetStructuredErrorFunc(NULL, (xmlStructuredErrorFunc)note_error);
    is_loaded = true;
    return NULL;
}

const xmlNode *libxml_next_node(const xmlNode *node, int *depth) {
    if (node->type == XML_ELEMENT_NODE && node->children) {
        ++*depth;
        return node->children;
    }
    for (; node && !node->next; node = node->parent)
        --*depth;
    return node ? node->next : NULL;
}
