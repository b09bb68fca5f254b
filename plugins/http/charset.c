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
        response_take_body(chunk, 1, sizeof chunk - room, response);
        if (problem == EINVAL && was_cut)
            break;
        if (problem && problem != E2BIG && raw.length) {
            response_take_body(raw.data++, 1, 1, response);
            raw.length--;
            kept++;
        }
    }
    response->is_cut |= was_cut;
    return kept;
}

const char *charset_decode_body(Response *response) {
    const Field *type = fields_find(&response->headers, "Content-Type");
    const char *charset = type && is_textual(type->value) ? declared_charset(type->value) : NULL;
    if (!charset || !*charset || !response->body.length || starts_with_utf8_mark(&response->body) ||
        text_is_among(charset, (const char *const[]){"utf-8", "utf8", NULL}))
        return NULL;
    const char *unknown = "the charset is unknown, so the body is not decoded";
    if (!text_is_token(charset)) /* iconv would obey a suffix such as //IGNORE */
        return unknown;
    iconv_t converter = iconv_open("UTF-8", charset);
    if ((intptr_t)converter == -1)
        return unknown;
    size_t kept = convert(converter, response);
    iconv_close(converter);
    return kept ? insdog->format("bytes that are not %s are kept as they came: %zu", charset, kept)
                : NULL;
}
