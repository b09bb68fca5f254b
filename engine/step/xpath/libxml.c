#include "step/xpath/libxml.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

Libxml libxml;

static char first_error[128];
static bool has_error, has_fatal_error;

/* libxml2's own words are left out: they quote pieces of the text, which no mask would find. */
static void note_error(void *context, const xmlError *error) {
    (void)context;
    if (error->level < XML_ERR_ERROR || error->code == XML_WAR_NS_URI)
        return;
    has_fatal_error |= error->level == XML_ERR_FATAL || error->code == XML_ERR_NO_MEMORY ||
                       error->code == XML_ERR_INTERNAL_ERROR ||
                       error->code == XML_ERR_INVALID_ENCODING || error->domain == XML_FROM_I18N;
    if (has_error)
        return;
    has_error = true;
    if (error->code == XML_XPATH_UNDEF_PREFIX_ERROR)
        snprintf(first_error, sizeof first_error,
                 "a prefix is not bound to exactly one namespace in the document");
    else if (error->domain == XML_FROM_XPATH && error->message)
        snprintf(first_error, sizeof first_error, "%.*s", (int)strcspn(error->message, "\n"),
                 error->message);
    else
        snprintf(first_error, sizeof first_error, "libxml2 error %d at line %d, column %d",
                 error->code, error->line, error->int2);
}

const char *libxml_take_error(bool only_fatal) {
    bool counts = only_fatal ? has_fatal_error : has_error;
    has_error = has_fatal_error = false;
    return counts ? first_error : NULL;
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

const char *libxml_load(void) {
    static bool is_loaded;
    if (is_loaded)
        return NULL;
    /* The file must be of the headers' ABI, which changed with 2.14. */
    void *library = dlopen(LIBXML_VERSION < 21400 ? "libxml2.so.2" : "libxml2.so.16", RTLD_NOW);
    if (!library)
        return dlerror();
#define AS_SYMBOL(name) {#name, &libxml.name},
    const struct {
        const char *name;
        void *member;
    } symbols[] = {LIBXML_FUNCTIONS(AS_SYMBOL)};
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
        void *function = dlsym(library, symbols[i].name);
        if (!function)
            return dlerror();
        memcpy(symbols[i].member, &function, sizeof function);
    }
    libxml.xmlInitParser();
    libxml.xmlSetExternalEntityLoader(load_nothing);
    libxml.xmlSetGenericErrorFunc(NULL, ignore_message);
    libxml.xmlSetStructuredErrorFunc(NULL, (xmlStructuredErrorFunc)note_error);
    is_loaded = true;
    return NULL;
}
