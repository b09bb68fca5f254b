#include "step/xpath/document.h"

#include "base/map.h"
#include "base/text.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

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

static bool is_utf8(const Value *text) {
    for (size_t at = 0, size = 0; at < text->length; at += size) {
        size = utf8_decode(text->text + at, text->length - at, NULL);
        if (!size)
            return false;
    }
    return true;
}

static bool is_of_type(const char *content_type, const char *word) {
    const char *found = content_type ? strcasestr(content_type, word) : NULL;
    return found && (size_t)(found - content_type) < strcspn(content_type, ";");
}

static bool starts_with_html_tag(Arena *arena, const char *start) {
    while (text_starts_with(start, "<!--") && strstr(start, "-->")) {
        start = strstr(start, "-->") + strlen("-->");
        start += strspn(start, " \t\r\n");
    }
    return *start == '<' && libxml.htmlTagLookup(BAD_CAST arena_text(
                                arena, start + 1, strcspn(start + 1, " \t\r\n/>")));
}

static xmlDoc *parse_as(Arena *arena, bool is_html, const Value *text, const char **problem) {
    /* Valid UTF-8 may have been decoded already, so the encoding that it declares is ignored. */
    const char *encoding = is_utf8(text) ? "UTF-8" : NULL;
    int options = XML_PARSE_NONET | (encoding ? XML_PARSE_IGNORE_ENC : 0);
    libxml_take_error(false);
    xmlDoc *document = is_html ? libxml.htmlReadMemory(text->text, (int)text->length, NULL,
                                                       encoding, options | HTML_PARSE_RECOVER)
                               : libxml.xmlReadMemory(text->text, (int)text->length, NULL, encoding,
                                                      options | XML_PARSE_NOCDATA);
    const char *error = libxml_take_error(is_html);
    if (error || !document || !document->children)
        *problem =
            arena_format(arena, "is not %s: %s", is_html ? "readable HTML" : "well-formed XML",
                         error ? error : "it has no element");
    else if (document->intSubset && document->intSubset->entities)
        *problem = "declares entities, which are never expanded";
    else
        return document;
    libxml.xmlFreeDoc(document);
    return NULL;
}

xmlDoc *document_parse(Arena *arena, const Value *text, const char *content_type,
                       const char **problem) {
    static const char mark[] = "\xEF\xBB\xBF";
    const char *start = text->text + (text_starts_with(text->text, mark) ? strlen(mark) : 0);
    start += strspn(start, " \t\r\n");
    Value markup = {
        .kind = VALUE_TEXT, .length = text->length - (uint32_t)(start - text->text), .text = start};
    if (text_starts_with(start, "\xFF\xFE") || text_starts_with(start, "\xFE\xFF"))
        return parse_as(arena, false, text, problem);
    if (*start != '<' || strlen(start) != markup.length) {
        *problem = markup.length ? "is not XML or HTML" : "is empty";
        return NULL;
    }
    bool is_served_as_html = is_of_type(content_type, "text/html");
    if (is_of_type(content_type, "xml") ||
        (text_starts_with(start, "<?xml") && !(is_served_as_html && strcasestr(start, "<html"))))
        return parse_as(arena, false, &markup, problem);
    if (is_served_as_html || strncasecmp(start, "<!doctype html", strlen("<!doctype html")) == 0 ||
        strncasecmp(start, "<html", strlen("<html")) == 0)
        return parse_as(arena, true, &markup, problem);
    xmlDoc *document = parse_as(arena, false, &markup, problem);
    return document || !starts_with_html_tag(arena, start)
               ? document
               : parse_as(arena, true, &markup, problem);
}

/* The parser bounds the depth. */
static void register_below(const xmlNode *node, xmlXPathContext *context, Map *seen) {
    for (; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        for (const xmlNs *space = node->nsDef; space; space = space->next) {
            if (!space->prefix || !space->href)
                continue;
            void **first = map_slot(seen, (const char *)space->prefix);
            if (!*first) {
                *first = (void *)space->href;
                libxml.xmlXPathRegisterNs(context, space->prefix, space->href);
            } else if (!text_equal(*first, (const char *)space->href)) {
                libxml.xmlXPathRegisterNs(context, space->prefix, NULL);
            }
        }
        register_below(node->children, context, seen);
    }
}

void document_register_prefixes(const xmlDoc *document, xmlXPathContext *context) {
    Map seen = {0};
    register_below(document->children, context, &seen);
    map_free(&seen);
}
