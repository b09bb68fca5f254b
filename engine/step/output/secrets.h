/* Masks secrets, and their base64, URL and JSON forms, in text that people will see. */
#pragma once

#include "base/value.h"

typedef struct Secrets Secrets;

Secrets *secrets_new(void);
void secrets_free(Secrets *secrets);
/* Copies the value; of a structure, every text in it. Adding one again is cheap. */
void secrets_add(Secrets *secrets, const Value *value);
/* A list of the texts that were added, to rebuild the set in another process. */
const Value *secrets_list(const Secrets *secrets, Arena *arena);
/* Whether any text in the value holds a secret. `secrets` may be NULL. */
bool secrets_are_in(const Secrets *secrets, const Value *value);
/* A list of the secrets that the value holds, or NULL if none. Stored beside the value, it lets a
 * later run mask what no name under `secrets` leads to, such as the hash of a secret. */
const Value *secrets_list_in(const Secrets *secrets, Arena *arena, const Value *value);
/* The length of the longest form; 0 if there is no secret. */
size_t secrets_longest(const Secrets *secrets);

/* Adds bytes `from` to `to` of `text` to `out`, each secret as `***`. The bytes around the range
 * are context: a secret that only reaches into the range is masked too. */
void secrets_mask_range(const Secrets *secrets, const char *text, size_t length, size_t from,
                        size_t to, Buffer *out);
/* A masked copy. NULL stays NULL. */
const char *secrets_mask(const Secrets *secrets, Arena *arena, const char *text);

/* Text that arrives in pieces. Start with {0}, add each piece to `text`, and free that at the end.
 */
typedef struct SecretStream {
    Buffer text;
    size_t passed; /* this much of its front has been passed on, and stays as context */
} SecretStream;

/* Passes new text on to `out`, masked, and holds back only an end that could be the start of a
 * secret (nothing, if `is_last`). */
void secrets_mask_stream(const Secrets *secrets, SecretStream *stream, bool is_last, Buffer *out);
