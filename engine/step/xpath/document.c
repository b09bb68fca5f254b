#include "step/xpath/document.h"

#include "base/map.h"
#include "base/text.h"
#include "step/xpath/html.h"
#include "step/xpath/markup.h"

#include <string.h>
#include <strings.h>

/* libxml2's `//` silently stops at 10,000 levels. */
enum { MOST_DEPTH = 5000 };

static bool is_of_type(const char *content_type, const char *word) {
    const char *found = content_type ? strcasestr(content_type, word) : NULL;
    return found && (size_t)(found - content_type) < strcspn(content_type, ";");
}

/* Defines an entity of XHTML's DTD, which is never read, at its first use. */
static xmlEntity *find_xhtml_entity(void *parser, const xmlChar *name) {
    xmlDoc *document = ((xmlParserCtxt *)parser)->myDoc;
    xmlEntity *defined = libxml.xmlGetDocEntity(document, name);
    const htmlEntityDesc *known = libxml.htmlEntityLookup(name);
    if (defined || !known || !document || !document->intSubset)
        return defined;
    char content[sizeof "&#4294967295;"];
    snprintf(content, sizeof content, "&#%u;", known->value);
    return libxml.xmlAddDocEntity(document, name, XML_INTERNAL_GENERAL_ENTITY, NULL, NULL,
                                  BAD_CAST content);
}

static bool is_too_deep(const xmlDoc *document) {
    int depth = 0;
    for (const xmlNode *node = document->children; node && depth <= MOST_DEPTH;)
        node = libxml_next_node(node, &depth);
    return depth > MOST_DEPTH;
}

static xmlDoc *parse_xml(Arena *arena, const Value *text, const char **problem) {
    /* Valid UTF-8 may have been decoded already, so the encoding that it declares is ignored. */
    bool is_utf8 = utf8_is_valid(text->text, text->length);
    bool may_declare = strstr(text->text, "<!ENTITY") != NULL;
    bool is_xhtml = !may_declare && strstr(text->text, "-//W3C//DTD XHTML");
    /* XML_PARSE_HUGE lifts the limits on texts and depth, but also the one on entities. */
    int options = XML_PARSE_NONET | XML_PARSE_NOCDATA | (is_utf8 ? XML_PARSE_IGNORE_ENC : 0) |
                  (is_utf8 && !may_declare ? XML_PARSE_HUGE : 0) | (is_xhtml ? XML_PARSE_NOENT : 0);
    xmlParserCtxt *parser = libxml.xmlNewParserCtxt();
    *problem = "cannot be parsed for want of memory";
    if (!parser)
        return NULL;
    if (is_xhtml)
        parser->sax->getEntity = find_xhtml_entity;
    libxml_take_error();
    xmlDoc *document = libxml.xmlCtxtReadMemory(parser, text->text, (int)text->length, NULL,
                                                is_utf8 ? "UTF-8" : NULL, options);
    libxml.xmlFreeParserCtxt(parser);
    const char *error = libxml_take_error();
    if (error || !document || !document->children)
        *problem =
            arena_format(arena, "is not well-formed XML: %s", error ? error : "it has no element");
    else if (!is_xhtml && document->intSubset && document->intSubset->entities)
        *problem = "declares entities, which are never expanded";
    else if (is_too_deep(document))
        *problem = arena_format(arena, "is XML of more than %d levels", MOST_DEPTH);
    else
        return document;
    libxml.xmlFreeDoc(document);
    return NULL;
}

xmlDoc *document_parse(Arena *arena, const Value *text, const char *content_type, const char *query,
                       const char **problem) {
    static const char mark[] = "\xEF\xBB\xBF";
    const char *start = text->text + (text_starts_with(text->text, mark) ? strlen(mark) : 0);
    start += strspn(start, " \t\r\n");
    Value markup = {
        .kind = VALUE_TEXT, .length = text->length - (uint32_t)(start - text->text), .text = start};
    if (text_starts_with(start, "\xFF\xFE") || text_starts_with(start, "\xFE\xFF"))
        return parse_xml(arena, text, problem);
    if (*start != '<' || strlen(start) != markup.length) {
        *problem = markup.length ? "is not XML or HTML" : "is empty";
        return NULL;
    }
    bool is_served_as_html = is_of_type(content_type, "text/html");
    if (is_of_type(content_type, "xml") ||
        (text_starts_with(start, "<?xml") && !(is_served_as_html && strcasestr(start, "<html"))))
        return parse_xml(arena, &markup, problem);
    if (is_served_as_html || strncasecmp(start, "<html", strlen("<html")) == 0 ||
        strncasecmp(markup_pass_comments(start), "<!doctype html", strlen("<!doctype html")) == 0)
        return html_parse(arena, start, query, problem);
    xmlDoc *document = parse_xml(arena, &markup, problem);
    return document || !libxml.htmlTagLookup(BAD_CAST markup_first_tag(arena, start))
               ? document
               : html_parse(arena, start, query, problem);
}

void document_register_prefixes(const xmlDoc *document, xmlXPathContext *context) {
    Map seen = {0};
    int depth = 0;
    for (const xmlNode *node = document->children; node; node = libxml_next_node(node, &depth)) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        for (const xmlNs *space = node->nsDef; space; space = space->next) {
            if (!space->prefix || !space->href)
                continue;
            void **first = map_slot(&seen, (const char *)space->prefix);
            if (!*first) {
                *first = (void *)space->href;
                libxml.xmlXPathRegisterNs(context, space->prefix, space->href);
            } else if (!text_equal(*first, (const char *)space->href)) {
                libxml.xmlXPathRegisterNs(context, space->prefix, NULL);
            }
        }
    }
    map_free(&seen);
}
