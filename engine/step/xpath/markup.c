#include "step/xpath/markup.h"

#include "base/text.h"

#include <iconv.h>
#include <string.h>
#include <strings.h>

const char *markup_pass_comments(const char *markup) {
    while (text_starts_with(markup, "<!--") && strstr(markup, "-->")) {
        markup = strstr(markup, "-->") + strlen("-->");
        markup += strspn(markup, " \t\r\n");
    }
    return markup;
}

const char *markup_first_tag(Arena *arena, const char *markup) {
    const char *start = markup_pass_comments(markup);
    return *start == '<' ? arena_text(arena, start + 1, strcspn(start + 1, " \t\r\n/>")) : "";
}

/* NULL if there is none, or if it is one that means windows-1252 on the web. */
static const char *declared_charset(Arena *arena, const char *html) {
    for (const char *at = html; (at = strcasestr(at, "<meta"));) {
        size_t length = strcspn(at, ">");
        const char *label = strcasestr(arena_text(arena, at, length), "charset");
        at += length;
        if (!label)
            continue;
        label += strlen("charset");
        label += strspn(label, " =\"'");
        label = arena_text(arena, label, strcspn(label, " \t\r\n\"';/"));
        return *label && strcasecmp(label, "iso-8859-1") != 0 && strcasecmp(label, "latin1") != 0 &&
                       !strcasestr(label, "ascii")
                   ? label
                   : NULL;
    }
    return NULL;
}

/* NULL if the charset is unknown. */
static const char *decode(Arena *arena, const char *text, const char *charset) {
    iconv_t decoder = iconv_open("UTF-8", charset);
    if ((intptr_t)decoder == -1)
        return NULL;
    size_t left = strlen(text);
    size_t room = left * 4;
    char *in = (char *)text;
    char *decoded = arena_alloc(arena, room + 1);
    char *out = decoded;
    while (iconv(decoder, &in, &left, &out, &room) == (size_t)-1 && left && room >= 3) {
        out = stpcpy(out, "\xEF\xBF\xBD");
        room -= 3;
        in++;
        left--;
    }
    iconv_close(decoder);
    return decoded;
}

const char *markup_to_utf8(Arena *arena, const char *html) {
    if (utf8_is_valid(html, strlen(html)))
        return html;
    const char *charset = declared_charset(arena, html);
    const char *decoded = charset ? decode(arena, html, charset) : NULL;
    decoded = decoded ? decoded : decode(arena, html, "WINDOWS-1252");
    return decoded ? decoded : html;
}
