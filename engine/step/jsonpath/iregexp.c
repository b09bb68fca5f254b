#include "step/jsonpath/iregexp.h"

#include "base/text.h"

#include <string.h>

#define DIGITS "0123456789"

typedef struct Translation {
    const char *at, *end;
    Buffer out;
} Translation;

static bool is_among(char character, const char *set) {
    return character && strchr(set, character);
}

static void copy(Translation *translation, size_t length) {
    buffer_add(&translation->out, translation->at, length);
    translation->at += length;
}

static void replace(Translation *translation, const char *text) {
    buffer_add_text(&translation->out, text);
    translation->at++;
}

/* Copies \p{Lu} or \P{L}, if that is next. */
static bool copy_category(Translation *translation) {
    static const char *const categories[] = {"Llmotu", "Mcen",  "Ndlo", "Pcdefios",
                                             "Zlps",   "Sckmo", "Ccfno"};
    const char *at = translation->at;
    if (!text_starts_with(at, "\\p{") && !text_starts_with(at, "\\P{"))
        return false;
    for (size_t i = 0; i < COUNT_OF(categories); i++) {
        if (at[3] != categories[i][0])
            continue;
        size_t close = is_among(at[4], categories[i] + 1) ? 5 : 4;
        if (at[close] != '}')
            return false;
        copy(translation, close + 1);
        return true;
    }
    return false;
}

/* Writes one character by its number, so that PCRE2 sees no syntax of its own in it. */
static bool copy_character(Translation *translation, const char *reserved) {
    const char *at = translation->at;
    if (*at == '\\') {
        if (!is_among(at[1], "()*+-.?[\\]^nrt{|}"))
            return false;
        copy(translation, 2);
        return true;
    }
    uint32_t code = 0;
    size_t size =
        at < translation->end ? utf8_decode(at, (size_t)(translation->end - at), &code) : 0;
    if (!size || is_among(*at, reserved))
        return false;
    buffer_format(&translation->out, "\\x{%x}", code);
    translation->at += size;
    return true;
}

static bool copy_class(Translation *translation) {
    copy(translation, translation->at[1] == '^' ? 2 : 1);
    const char *first = translation->at;
    do {
        if (*translation->at == '-' && (translation->at == first || translation->at[1] == ']')) {
            replace(translation, "\\-");
        } else if (!copy_category(translation)) {
            if (!copy_character(translation, "-[]"))
                return false;
            if (*translation->at != '-' || translation->at[1] == ']')
                continue;
            copy(translation, 1);
            if (!copy_character(translation, "-[]"))
                return false;
        }
    } while (*translation->at != ']');
    copy(translation, 1);
    return true;
}

static void copy_quantifier(Translation *translation) {
    const char *at = translation->at;
    if (is_among(*at, "*+?")) {
        copy(translation, 1);
    } else if (*at == '{' && is_among(at[1], DIGITS)) {
        size_t close = 1 + strspn(at + 1, DIGITS);
        if (at[close] == ',')
            close += 1 + strspn(at + close + 1, DIGITS);
        if (at[close] == '}')
            copy(translation, close + 1);
    }
}

/* `^` and `$` are anchors, as they are in the mapping to PCRE that RFC 9485 gives. */
static bool copy_atom(Translation *translation) {
    char next = *translation->at;
    if (next == '[')
        return copy_class(translation);
    if (!is_among(next, ".^$"))
        return copy_category(translation) || copy_character(translation, "*+?]{}");
    replace(translation, next == '.' ? "[^\\n\\r]" : next == '^' ? "(?:\\A)" : "(?:\\z)");
    return true;
}

static bool translate(Translation *translation) {
    size_t open_groups = 0;
    while (translation->at < translation->end) {
        char next = *translation->at;
        if (next == '(' || next == '|') {
            open_groups += next == '(';
            replace(translation, next == '(' ? "(?:" : "|");
            continue;
        }
        if (next == ')' ? !open_groups : !copy_atom(translation))
            return false;
        if (next == ')') {
            open_groups--;
            copy(translation, 1);
        }
        copy_quantifier(translation);
    }
    return !open_groups;
}

Regex *iregexp_compile(const char *pattern, size_t length, bool is_whole, bool *is_valid) {
    Translation translation = {.at = pattern, .end = pattern + length};
    buffer_add_text(&translation.out, is_whole ? "\\A(?:" : "(?:");
    *is_valid = translate(&translation);
    buffer_add_text(&translation.out, is_whole ? ")\\z" : ")");
    Buffer error = {0};
    Regex *regex = *is_valid ? regex_compile(translation.out.data, false, &error) : NULL;
    buffer_free(&error);
    buffer_free(&translation.out);
    return regex;
}
