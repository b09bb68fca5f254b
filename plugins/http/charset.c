#include "charset.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

static const char utf8_mark[] = "\xEF\xBB\xBF";

/* Some servers add a charset to every type, images too. */
static bool is_textual(const char *content_type) {
    const char *type = text_trimmed(content_type, strcspn(content_type, ";"));
    const char *suffix = strrchr(type, '+') ? strrchr(type, '+') : strrchr(type, '/');
    return strncasecmp(type, "text/", strlen("text/")) == 0 ||
           (suffix && text_is_among(suffix + 1, (const char *const[]){
                                                    "json", "x-ndjson", "xml", "yaml", "x-yaml",
                                                    "csv", "sql", "javascript", "x-javascript",
                                                    "x-www-form-urlencoded", NULL}));
}

static const char *declared_charset(const char *content_type) {
    for (const char *at = content_type; (at = strchr(at, ';'));) {
        at += strspn(at, "; \t");
        if (strncasecmp(at, "charset=", strlen("charset=")) != 0)
            continue;
        at += strlen("charset=");
        at += strspn(at, "\"' ");
        return text_trimmed(at, strcspn(at, "\"';,"));
    }
    return NULL;
}

static bool starts_with_utf8_mark(const Text *text) {
    return text->length >= strlen(utf8_mark) &&
           memcmp(text->data, utf8_mark, strlen(utf8_mark)) == 0;
}

/* Gives the number of bytes that were kept undecoded. */
static size_t convert(iconv_t converter, Response *response) {
    Text raw = response->body;
    size_t kept = 0;
    bool was_cut = response->is_cut;
    response->body = (Text){0};
    response->is_cut = false;
    for (bool is_flushed = false; !is_flushed && !response->is_cut;) {
        char chunk[4096];
        char *out = chunk;
        size_t room = sizeof chunk;
        is_flushed = !raw.length;
        size_t result = iconv(converter, is_flushed ? NULL : &raw.data, &raw.length, &out, &room);
        int problem = result == (size_t)-1 ? errno : 0;
        response_hold(response, chunk, sizeof chunk - room);
        if (problem == EINVAL && was_cut)
            break;
        if (problem && problem != E2BIG && raw.length) {
            response_hold(response, raw.data++, 1);
            raw.length--;
            kept++;
        }
    }
    response->is_cut |= was_cut;
    return kept;
}

static bool open_converter(const char *target, const char *charset, iconv_t *converter) {
    if (!text_is_token(charset)) /* iconv would obey a suffix such as //IGNORE */
        return false;
    *converter = iconv_open(target, charset);
    return (intptr_t)*converter != -1;
}

/* A character that the cut has split does not count against it. */
static bool is_utf8(Text text, bool is_cut) {
    for (; text.length && (unsigned char)*text.data < 0x80; text.length--)
        text.data++;
    if (!text.length)
        return true;
    iconv_t converter = NULL;
    if (!open_converter("UTF-8", "UTF-8", &converter))
        return false;
    int problem = E2BIG;
    while (problem == E2BIG) {
        char chunk[4096];
        char *out = chunk;
        size_t room = sizeof chunk;
        problem = iconv(converter, &text.data, &text.length, &out, &room) == (size_t)-1 ? errno : 0;
    }
    iconv_close(converter);
    return !problem || (problem == EINVAL && is_cut);
}

/* Wide and shifting charsets are valid UTF-8 too, but they have NULs or escapes. */
static bool reads_as_utf8(Text text, bool is_cut) {
    return !memchr(text.data, '\0', text.length) && !memchr(text.data, '\x1B', text.length) &&
           is_utf8(text, is_cut);
}

const char *charset_decode_body(Response *response) {
    const Field *type = fields_find(&response->headers, "Content-Type");
    const char *charset = type && is_textual(type->value) ? declared_charset(type->value) : NULL;
    Text raw = response->body;
    bool was_cut = response->is_cut;
    bool is_compressed =
        !response->decompresses && fields_find(&response->headers, "Content-Encoding");
    if (!charset || !*charset || !raw.length || is_compressed)
        return NULL;
    if (starts_with_utf8_mark(&raw) ||
        text_is_among(charset, (const char *const[]){"utf-8", "utf8", NULL}))
        return is_utf8(raw, was_cut) ? NULL : "the body has bytes that are not UTF-8";
    iconv_t converter = NULL;
    const char *problem = NULL;
    if (open_converter("UTF-8", charset, &converter)) {
        if (convert(converter, response))
            problem = insdog->format("the body has bytes that are not %s", charset);
        iconv_close(converter);
    } else {
        problem = insdog->format("the body's charset '%s' is unknown", charset);
    }
    if (!problem || !reads_as_utf8(raw, was_cut))
        return problem;
    response->body = raw;
    response->is_cut = was_cut;
    return NULL;
}
