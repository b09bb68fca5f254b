#include "links.h"

#include <glib.h>
#include <libxml/HTMLparser.h>
#include <string.h>

typedef struct Links {
    json_t *found; /* an object, whose keys keep their order */
    GString *text; /* of the HTML since its last tag */
} Links;

static void add(Links *links, const char *url, size_t length) {
    json_object_setn_new(links->found, url, length, json_stringn(url, length));
}

/* A URL in prose ends at a space or a quote, or at a bracket that it did not open. Punctuation at
 * its end belongs to the sentence. */
static size_t url_length(const char *url) {
    const char *end = url;
    for (int depth = 0; *end && !strchr("<>\"", *end); end = g_utf8_next_char(end)) {
        gunichar character = g_utf8_get_char(end);
        GUnicodeType type = g_unichar_type(character);
        depth += (type == G_UNICODE_OPEN_PUNCTUATION) - (type == G_UNICODE_CLOSE_PUNCTUATION);
        if (depth < 0 || g_unichar_isspace(character) || type == G_UNICODE_INITIAL_PUNCTUATION ||
            type == G_UNICODE_FINAL_PUNCTUATION)
            break;
    }
    while (strchr(".,;:!?'", end[-1]))
        end--;
    return (size_t)(end - url);
}

static void add_from_text(Links *links, const char *text) {
    for (size_t length = 0; *text; text += length ? length : 1) {
        gboolean is_url = g_ascii_strncasecmp(text, "http://", strlen("http://")) == 0 ||
                          g_ascii_strncasecmp(text, "https://", strlen("https://")) == 0;
        length = is_url ? url_length(text) : 0;
        if (length > strlen("https://"))
            add(links, text, length);
    }
}

static void on_text(void *context, const xmlChar *text, int length) {
    g_string_append_len(((Links *)context)->text, (const char *)text, length);
}

static void on_script_or_style(void *context, const xmlChar *text, int length) {
    (void)context, (void)text, (void)length;
}

static void on_tag(void *context, const xmlChar *name) {
    (void)name;
    Links *links = context;
    add_from_text(links, links->text->str);
    g_string_truncate(links->text, 0);
}

static void on_start_tag(void *context, const xmlChar *name, const xmlChar **attributes) {
    on_tag(context, name);
    if (strcmp((const char *)name, "a") != 0 && strcmp((const char *)name, "area") != 0)
        return;
    for (const char **pair = (const char **)attributes; pair && pair[0]; pair += 2) {
        g_autofree char *target = strcmp(pair[0], "href") == 0 ? g_strdup(pair[1]) : NULL;
        if (target && *g_strstrip(target))
            add(context, target, strlen(target));
    }
}

static void add_from_html(Links *links, const char *html) {
    htmlParserCtxtPtr parser = htmlNewParserCtxt();
    *parser->sax = (htmlSAXHandler){.startElement = on_start_tag,
                                    .endElement = on_tag,
                                    .characters = on_text,
                                    .ignorableWhitespace = on_text,
                                    .cdataBlock = on_script_or_style};
    parser->userData = links;
    htmlCtxtReadMemory(parser, html, (int)strlen(html), NULL, "UTF-8",
                       HTML_PARSE_NONET | HTML_PARSE_IGNORE_ENC | HTML_PARSE_NOERROR);
    htmlFreeParserCtxt(parser);
    on_tag(links, NULL);
}

json_t *links_find(const char *text, const char *html) {
    Links links = {json_object(), g_string_new("")};
    add_from_text(&links, text);
    add_from_html(&links, html);
    json_t *list = json_array();
    for (void *at = json_object_iter(links.found); at; at = json_object_iter_next(links.found, at))
        json_array_append(list, json_object_iter_value(at));
    json_decref(links.found);
    g_string_free(links.text, TRUE);
    return list;
}
