/* Small operations on text. */
#pragma once

#include "base/buffer.h"
#include "plugins/shared/percent.h"

#include <stdbool.h>
#include <stdint.h>

/* NULL equals only NULL. */
bool text_equal(const char *left, const char *right);
bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
/* Whether the word is one of the list's, which has spaces between them. */
bool text_lists_word(const char *list, const char *word);
/* Whether two keys of the format are the same but for letter case, `_` and `-`. */
bool text_same_key(const char *left, const char *right);
/* Whether a variable of this name is likely to hold a credential, as API_TOKEN is. */
bool text_names_credential(const char *name);
/* The first value at or after `from` of a JSON, form or query field with such a name, or NULL. */
const char *text_find_credential(const char *text, const char *from, size_t *length);
/* The length of `text` less its final line breaks. */
size_t text_trim_newlines(const char *text, size_t length);
/* The bytes of the valid UTF-8 character at `text`, or 0. `code` may be NULL. */
size_t utf8_decode(const char *text, size_t length, uint32_t *code);
bool utf8_is_valid(const char *text, size_t length);
/* How many characters the text has. A byte that is not UTF-8 counts as one. */
size_t utf8_count(const char *text, size_t length);
/* Adds `text` as one shell word, quoted only if need be. */
void text_write_shell_word(Buffer *out, const char *text);

/* Finds the known spelling nearest to a wrong one. Start with {.wanted = text}. */
typedef struct Suggestion {
    const char *wanted;
    const char *best; /* NULL while nothing is near enough */
    size_t distance;
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *known);
