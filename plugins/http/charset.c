#include "charset.h"

#include "charset_labels.h"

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

/* What the web reads a byte as that iconv refuses, or NULL. */
static const char *fill_gap(const char *charset, unsigned char byte) {
    if (byte == 0x80 && strcmp(charset, "GB18030") == 0)
        return "€";
    bool is_windows = strstr(charset, "CP125") || strcmp(charset, "CP874") == 0;
    return is_windows && byte >= 0x80 && byte < 0xA0 ? insdog->format("\xC2%c", byte) : NULL;
}

/* Gives the number of bytes that were kept undecoded. */
static size_t convert(iconv_t converter, const char *charset, Response *response) {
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
            const char *filled = fill_gap(charset, (unsigned char)*raw.data);
            response_hold(response, filled ? filled : raw.data, filled ? strlen(filled) : 1);
            raw.data++;
            raw.length--;
            kept += !filled;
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

/* A byte order mark beats the label. A server that says ASCII may send UTF-8 or Windows' text. */
static const char *choose_charset(const char *label, Text raw, bool is_cut) {
    if (starts_with_utf8_mark(&raw))
        return "UTF-8";
    if (raw.length > 1 && !strcasestr(label, "32") &&
        (memcmp(raw.data, "\xFF\xFE", 2) == 0 || memcmp(raw.data, "\xFE\xFF", 2) == 0))
        return "UTF-16";
    const char *charset = charset_of_label(label);
    if (strcmp(charset, "ASCII") == 0)
        return is_utf8(raw, is_cut) ? "UTF-8" : "CP1252";
    return charset;
}

const char *charset_decode_body(Response *response) {
    const Field *type = fields_find(&response->headers, "Content-Type");
    const char *label = type && is_textual(type->value) ? declared_charset(type->value) : NULL;
    Text raw = response->body;
    bool was_cut = response->is_cut;
    bool is_compressed =
        !response->decompresses && fields_find(&response->headers, "Content-Encoding");
    if (!label || !*label || !raw.length || is_compressed)
        return NULL;
    const char *charset = choose_charset(label, raw, was_cut);
    if (strcmp(charset, "UTF-8") == 0)
        return is_utf8(raw, was_cut) ? NULL : "the body has bytes that are not UTF-8";
    iconv_t converter = NULL;
    const char *problem = NULL;
    if (open_converter("UTF-8", charset, &converter)) {
        if (convert(converter, charset, response))
            problem = insdog->format("the body has bytes that are not %s", label);
        iconv_close(converter);
    } else {
        problem = insdog->format("the body's charset '%s' is unknown", label);
    }
    if (!problem || !reads_as_utf8(raw, was_cut))
        return problem;
    response->body = raw;
    response->is_cut = was_cut;
    return NULL;
}
