#include "base/text.h"

#include "plugins/shared/credential_fields.h"
#include "plugins/shared/credential_names.h"

#include <string.h>

bool text_equal(const char *left, const char *right) {
    return left && right ? strcmp(left, right) == 0 : left == right;
}

bool text_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(text + length - suffix_length, suffix) == 0;
}

static int lower(char character) {
    return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
}

bool text_same_key(const char *left, const char *right) {
    for (;; left++, right++) {
        for (; *left == *right; left++, right++)
            if (!*left)
                return true;
        while (*left == '_' || *left == '-')
            left++;
        while (*right == '_' || *right == '-')
            right++;
        if (lower(*left) != lower(*right))
            return false;
        if (!*left)
            return true;
    }
}

size_t text_trim_newlines(const char *text, size_t length) {
    while (length && text[length - 1] == '\n') {
        length--;
        length -= length && text[length - 1] == '\r';
    }
    return length;
}

size_t utf8_decode(const char *text, size_t length, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (!length || (bytes[0] >= 0x80 && bytes[0] < 0xC2) || bytes[0] > 0xF4)
        return 0;
    size_t size = 1U + (bytes[0] >= 0xC2) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (size > length)
        return 0;
    uint32_t decoded = size == 1 ? bytes[0] : bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        decoded = decoded << 6 | (bytes[i] & 0x3FU);
    }
    if (decoded < smallest[size] || decoded > 0x10FFFF || (decoded >= 0xD800 && decoded < 0xE000))
        return 0;
    if (code)
        *code = decoded;
    return size;
}

void text_write_shell_word(Buffer *out, const char *text) {
    static const char harmless[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@%";
    if (*text && !text[strspn(text, harmless)]) {
        buffer_add_text(out, text);
        return;
    }
    buffer_add_char(out, '\'');
    for (; *text; text++) {
        if (*text == '\'')
            buffer_add_text(out, "'\\''");
        else
            buffer_add_char(out, *text);
    }
    buffer_add_char(out, '\'');
}

enum { LONGEST_SUGGESTED = 64 };

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

/* Insertions, deletions, changes and swaps of neighbours, letter case aside. */
static size_t edit_distance(const char *left, size_t rows, const char *right, size_t columns) {
    size_t table[3][LONGEST_SUGGESTED + 1];
    for (size_t column = 0; column <= columns; column++)
        table[0][column] = column;
    for (size_t row = 1; row <= rows; row++) {
        size_t *current = table[row % 3];
        const size_t *above = table[(row - 1) % 3];
        current[0] = row;
        for (size_t column = 1; column <= columns; column++) {
            size_t change = above[column - 1] + (lower(left[row - 1]) != lower(right[column - 1]));
            current[column] = smaller(change, smaller(above[column], current[column - 1]) + 1);
            if (row > 1 && column > 1 && lower(left[row - 1]) == lower(right[column - 2]) &&
                lower(left[row - 2]) == lower(right[column - 1]))
                current[column] = smaller(current[column], table[(row - 2) % 3][column - 2] + 1);
        }
    }
    return table[rows % 3][columns];
}

void suggestion_consider(Suggestion *suggestion, const char *known) {
    size_t wanted_length = strlen(suggestion->wanted);
    size_t known_length = strlen(known);
    size_t allowed = suggestion->best ? suggestion->distance : smaller(wanted_length / 4 + 2, 5);
    if (wanted_length > LONGEST_SUGGESTED || known_length > LONGEST_SUGGESTED ||
        wanted_length >= known_length + allowed || known_length >= wanted_length + allowed)
        return;
    size_t distance = edit_distance(suggestion->wanted, wanted_length, known, known_length);
    if (distance < allowed && distance < wanted_length) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}

bool text_lists_word(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *at = list; *at; at += strspn(at, " ")) {
        size_t known = strcspn(at, " ");
        if (known == length && memcmp(at, word, length) == 0)
            return true;
        at += known;
    }
    return false;
}

bool text_names_credential(const char *name) {
    return name_looks_like_credential(name);
}

const char *text_find_credential(const char *text, const char *from, size_t *length) {
    return credential_field_find(text, from, length);
}

bool utf8_is_valid(const char *text, size_t length) {
    for (size_t at = 0, size = 0; at < length; at += size) {
        size = utf8_decode(text + at, length - at, NULL);
        if (!size)
            return false;
    }
    return true;
}

size_t utf8_count(const char *text, size_t length) {
    size_t count = 0;
    for (size_t at = 0; at < length; count++) {
        size_t size = utf8_decode(text + at, length - at, NULL);
        at += size ? size : 1;
    }
    return count;
}
