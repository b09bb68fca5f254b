#include "scenario/json_schema/ecma_pattern.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

#define SPACES                                                                                     \
    "\\t-\\r "                                                                                     \
    "\\xa0\\x{1680}\\x{2000}-\\x{200a}\\x{2028}\\x{2029}\\x{202f}\\x{205f}\\x{3000}\\x{feff}"
#define NON_SPACES                                                                                 \
    "\\x00-\\x08\\x0e-\\x1f!-\\x9f\\xa1-\\x{167f}\\x{1681}-\\x{1fff}\\x{200b}-\\x{2027}"           \
    "\\x{202a}-\\x{202e}\\x{2030}-\\x{205e}\\x{2060}-\\x{2fff}\\x{3001}-\\x{fefe}\\x{ff00}-\\x{"   \
    "10ffff}"

/* The first row that fits counts. NULL leaves the text as it is. */
static const struct {
    const char *written, *outside_class, *inside_class;
} rewrites[] = {
    {"$", "\\z", NULL},
    {".", "[^\\n\\r\\x{2028}\\x{2029}]", NULL},
    {"[^]", "(?s:.)", NULL},
    {"[]", "(?!)", NULL},
    {"[", NULL, "\\["},
    {"\\s", "[" SPACES "]", SPACES},
    {"\\S", "[^" SPACES "]", NON_SPACES},
    {"\\v", "\\x0b", "\\x0b"},
};

/* PCRE2 knows general categories only by their short names. */
static const char *const categories[][2] = {{"Letter}", "L}"},
                                            {"Lowercase_Letter}", "Ll}"},
                                            {"Uppercase_Letter}", "Lu}"},
                                            {"Mark}", "M}"},
                                            {"Number}", "N}"},
                                            {"Decimal_Number}", "Nd}"},
                                            {"digit}", "Nd}"},
                                            {"Punctuation}", "P}"},
                                            {"Symbol}", "S}"},
                                            {"Separator}", "Z}"},
                                            {"Control}", "Cc}"}};

/* The code of a \uXXXX, or -1. */
static long read_code_unit(const char *at) {
    if (!text_starts_with(at, "\\u") || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return -1;
    return strtol((char[]){at[2], at[3], at[4], at[5], '\0'}, NULL, 16);
}

static bool is_surrogate(long code) {
    return code >= 0xD800 && code <= 0xDFFF;
}

/* Each of these functions returns how many bytes it has translated. PCRE2 refuses the code of a
 * surrogate, and no text holds one, so a range is cut short of them. */
static size_t translate_surrogate(Buffer *out, const char *at, bool is_in_class) {
    const char *written = buffer_text(out);
    bool starts_range = is_in_class && at[6] == '-' && at[7] != ']';
    bool ends_range = is_in_class && text_ends_with(written, "-") &&
                      !text_ends_with(written, "\\-") && !text_ends_with(written, "[-") &&
                      !text_ends_with(written, "[^-");
    bool is_whole_range = starts_range && is_surrogate(read_code_unit(at + 7));
    if (ends_range)
        buffer_add_text(out, "\\x{d7ff}");
    else
        buffer_add_text(out, starts_range && !is_whole_range ? "\\x{e000}" : "\\p{Cs}");
    return is_whole_range ? 13 : 6;
}

/* The length of the escape at `at`, with its digits or its name in brackets. */
static size_t escape_length(const char *at) {
    const char *end = NULL;
    if (at[1] && strchr("pPux", at[1]) && at[2] == '{')
        end = strchr(at, '}');
    if (at[1] == 'k' && at[2] == '<')
        end = strchr(at, '>');
    return end ? (size_t)(end + 1 - at)
               : strnlen(at, at[1] == 'x' && at[2] && isxdigit((unsigned char)at[3]) ? 4 : 2);
}

static size_t translate_escape(Buffer *out, const char *at, bool is_in_class) {
    long code = read_code_unit(at);
    if (code >= 0) {
        long low = code >> 10 == 0xD800 >> 10 ? read_code_unit(at + 6) : -1;
        bool is_pair = low >= 0xDC00 && low <= 0xDFFF;
        if (!is_pair && is_surrogate(code))
            return translate_surrogate(out, at, is_in_class);
        buffer_format(out, "\\x{%lx}",
                      is_pair ? 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF) : code);
        return is_pair ? 12 : 6;
    }
    bool is_property = text_starts_with(at, "\\p{") || text_starts_with(at, "\\P{");
    for (size_t i = 0; is_property && i < COUNT_OF(categories); i++) {
        if (text_starts_with(at + 3, categories[i][0])) {
            buffer_format(out, "%.3s%s", at, categories[i][1]);
            return 3 + strlen(categories[i][0]);
        }
    }
    int length = (int)escape_length(at);
    /* A reference to a group that took no part matches the empty text. */
    if (!is_in_class && at[1] >= '1' && at[1] <= '9' && !isdigit((unsigned char)at[2]))
        buffer_format(out, "(?(%c)\\%c)", at[1], at[1]);
    else if (!is_in_class && at[1] == 'k' && length > 2)
        buffer_format(out, "(?(%.*s)%.*s)", length - 2, at + 2, length, at);
    else if (text_starts_with(at, "\\u{"))
        buffer_format(out, "\\x%.*s", length - 2, at + 2);
    else
        buffer_add(out, at, (size_t)length);
    return (size_t)length;
}

/* PCRE2 counts to BLOCK, so a larger count of the one character from `atom` on in `out` is made of
 * blocks, in a way that gives each length one match. Anything else is left alone. */
static size_t translate_large_count(Buffer *out, size_t atom, const char *at) {
    enum { BLOCK = 65535 };
    if (*at != '{' || !isdigit((unsigned char)at[1]) || !out->length || out->data[atom] == ')')
        return 0;
    char *end = NULL;
    unsigned long least = strtoul(at + 1, &end, 10);
    unsigned long most = least;
    bool is_open = text_starts_with(end, ",}");
    if (*end == ',')
        most = strtoul(end + 1, &end, 10);
    if (*end != '}' || (least <= BLOCK && most <= BLOCK) || (most < least && !is_open))
        return 0;
    char *one = xstrdup(out->data + atom);
    buffer_set_length(out, atom);
    buffer_format(out, "(?:%s{%d}){%lu}%s{%lu}", one, BLOCK, least / BLOCK, one, least % BLOCK);
    unsigned long more = most - least;
    if (is_open || most >= INT32_MAX)
        buffer_format(out, "%s*", one);
    else if (more <= BLOCK)
        buffer_format(out, "%s{0,%lu}", one, more);
    else
        buffer_format(out, "(?:(?:%s{%d}){%lu}%s{0,%lu}|(?:%s{%d}){0,%lu}%s{0,%d})", one, BLOCK,
                      more / BLOCK, one, more % BLOCK, one, BLOCK, more / BLOCK - 1, one,
                      BLOCK - 1);
    free(one);
    return (size_t)(end + 1 - at) + (end[1] == '?');
}

static size_t translate(Buffer *out, const char *at, bool *is_in_class) {
    for (size_t i = 0; i < COUNT_OF(rewrites); i++) {
        const char *rewrite = *is_in_class ? rewrites[i].inside_class : rewrites[i].outside_class;
        if (rewrite && text_starts_with(at, rewrites[i].written)) {
            buffer_add_text(out, rewrite);
            size_t length = strlen(rewrites[i].written);
            /* A hyphen after a set of characters starts no range. */
            if (*is_in_class && (at[1] == 's' || at[1] == 'S') && *at == '\\' && at[2] == '-')
                buffer_add_char(out, '\\');
            return length;
        }
    }
    if (*at == '\\') {
        size_t length = translate_escape(out, at, *is_in_class);
        if (*is_in_class && at[1] && strchr("dDwW", at[1]) && at[2] == '-')
            buffer_add_char(out, '\\');
        return length;
    }
    if (*at == '[' || *at == ']')
        *is_in_class = *at == '[';
    if (*at)
        buffer_add_char(out, *at);
    else
        buffer_add_text(out, "\\x00");
    return 1;
}

Regex *ecma_pattern_compile(const Value *pattern, Buffer *error) {
    Buffer translated = {0};
    bool is_in_class = false;
    for (size_t at = 0, atom = 0; at < pattern->length;) {
        const char *next = pattern->text + at;
        size_t count = is_in_class ? 0 : translate_large_count(&translated, atom, next);
        if (!is_in_class && !count && (*next & 0xC0) != 0x80)
            atom = translated.length;
        at += count ? count : translate(&translated, next, &is_in_class);
    }
    Regex *regex = regex_compile(buffer_text(&translated), false, error);
    buffer_free(&translated);
    /* The offset counts in the translation, which the user never sees. */
    const char *offset = regex ? NULL : strstr(buffer_text(error), " at offset ");
    if (offset)
        buffer_set_length(error, (size_t)(offset - error->data));
    return regex;
}
