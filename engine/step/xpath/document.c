#include "step/xpath/document.h"

#include "base/map.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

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
