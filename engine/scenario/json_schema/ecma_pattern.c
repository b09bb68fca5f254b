#include "scenario/json_schema/ecma_pattern.h"

#include "base/text.h"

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
    {"\\u{", "\\x{", "\\x{"},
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

/* Each of these functions returns how many bytes it has translated. */
static size_t translate_escape(Buffer *out, const char *at) {
    long code = read_code_unit(at);
    if (code >= 0) {
        long low = code >> 10 == 0xD800 >> 10 ? read_code_unit(at + 6) : -1;
        bool is_pair = low >= 0xDC00 && low <= 0xDFFF;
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
    size_t length = at[1] ? 2 : 1;
    buffer_add(out, at, length);
    return length;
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
        size_t length = translate_escape(out, at);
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
    for (size_t at = 0; at < pattern->length;)
        at += translate(&translated, pattern->text + at, &is_in_class);
    Regex *regex = regex_compile(buffer_text(&translated), false, error);
    buffer_free(&translated);
    /* The offset counts in the translation, which the user never sees. */
    const char *offset = regex ? NULL : strstr(buffer_text(error), " at offset ");
    if (offset)
        buffer_set_length(error, (size_t)(offset - error->data));
    return regex;
}
