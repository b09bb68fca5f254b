/* Expands ${name}, ${user.id}, ${env.HOME}, ${upper(name)} and ${name:-default}, once. `$${` is a
 * literal `${`. */
#pragma once

#include "base/diagnostic.h"
#include "step/variables/scope.h"

/* In a fault's message, the variable's name and a quote follow this. */
#define UNDEFINED_VARIABLE "undefined variable '"

/* Why a step failed. Its texts live in the arena that the failing call was given. */
typedef struct Fault {
    const char *message; /* one line, without the place */
    const Value *at;     /* the value in the file that it is about, or NULL */
    /* For a failed expectation, else NULL. They are whole, never shortened, so that secrets in
     * them can still be found and masked. */
    const Value *expected;
    const Value *actual;
    const char *relation; /* "equals", "contains", "lt", ... */
    bool is_undecided;    /* the comparison could not be judged */
    bool lacks_value;     /* it could not because a path led nowhere */
    bool lacks_json;      /* nothing was compared, because the output is not JSON */
} Fault;

/* A comparison came out false. Any other fault, such as an undefined variable, decides nothing. */
static inline bool fault_is_mismatch(const Fault *fault) {
    return fault->relation && !fault->is_undecided;
}
/* The result is at fault, and not the scenario: this is what `expect_failure` covers. */
static inline bool fault_is_wrong_result(const Fault *fault) {
    return fault_is_mismatch(fault) || fault->lacks_value || fault->lacks_json;
}
/* Fills `fault` and returns false. */
bool fault_set(Fault *fault, Arena *arena, const Value *at, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Expands all text in `value`, the keys of mappings too. Text that is exactly `${name}` becomes
 * that value with its type. What needs no change is shared. NULL, with `fault`, on failure. */
const Value *template_expand(Arena *arena, const Value *value, const Scope *scope, Fault *fault);
/* The same, but random and time functions give the same whenever this process passes that `key`. */
const Value *template_expand_fixed(Arena *arena, const Value *value, const Scope *scope,
                                   const char *key, Fault *fault);
/* As template_expand, then as text: a structure becomes its JSON. */
const Value *template_expand_text(Arena *arena, const Value *value, const Scope *scope,
                                  Fault *fault);
/* What ${path} gives. NULL, with `fault`, if it is undefined. */
const Value *template_look_up(Arena *arena, const char *path, const Scope *scope, Fault *fault);
/* The value as text, with nothing expanded: a scalar's spelling, or a structure's JSON. */
const Value *template_text_of(Arena *arena, const Value *value);
/* A copy whose expansion is the value itself. */
const Value *template_escape(Arena *arena, const Value *value);
