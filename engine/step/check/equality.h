/* When an actual value is the same as an expected one. */
#pragma once

#include "base/value.h"

/* An expected value, before and after its ${...} were expanded. */
typedef struct Expected {
    const Value *written;
    const Value *value;
} Expected;

typedef struct Equality {
    /* Text is not a number or a boolean, unless a variable gave it: captured output is all text.
     * Otherwise scalars are the same if their spelling is. */
    bool is_typed;
    bool ignores_final_newlines; /* of a whole output, which is text whatever it spells */
    bool allows_more_keys;       /* an actual mapping may have keys that the expected one lacks */
} Equality;

/* What lies at `slot` of the value's `items`. */
Expected expected_part(Expected expected, size_t slot);
/* Numbers compare by value, and mappings in any order. */
bool equality_holds(Equality rules, const Value *actual, Expected expected);
/* What `map` has under the key that `other` has at `index`, or NULL. */
const Value *equality_entry_like(const Value *map, const Value *other, size_t index);
