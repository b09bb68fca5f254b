/* Why a step failed. */
#pragma once

#include "base/value.h"

/* Its texts live in the arena that the failing call was given. */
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
