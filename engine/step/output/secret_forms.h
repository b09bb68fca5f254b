/* The spellings in which a secret can turn up in output. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

typedef struct SecretForm {
    const char *text;
    size_t length;
    bool is_base64; /* line breaks may fall anywhere in it */
    /* A base64 character before or after `text` mixes bits of the secret with its neighbour's. */
    bool shares_first;
    bool shares_last;
} SecretForm;

typedef VEC(SecretForm) SecretForms;

/* Adds the distinct forms of a secret that is not empty. Their texts go in the arena. */
void secret_forms_add(SecretForms *forms, Arena *arena, const char *text, size_t length);
