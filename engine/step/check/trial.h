/* What a matcher's test is given and what it answers. A test needs a row in
 * scenario/keys/matchers.h, and its name in tests.h. */
#pragma once

#include "step/check/context.h"
#include "step/check/equality.h"
#include "step/variables/template.h"

/* What a path led to. */
typedef struct Target {
    const char *path;
    const Value *at;     /* the path in the file */
    const Value *value;  /* NULL if it is missing */
    const char *missing; /* then why */
    Equality rules;
    bool is_cut;       /* `value` is only the start of the output */
    bool is_query;     /* `value` is the list of a query's matches, and exists if it has any */
    bool is_undefined; /* it is missing because it starts at a variable that there is not */
} Target;

/* Only FAILS and HOLDS can be negated. UNDECIDED comes with a message in the trial's fault. */
typedef enum { FAILS, HOLDS, UNDECIDED } Verdict;

typedef struct Trial {
    Arena *arena;
    const Scope *scope;
    const CheckContext *context; /* never NULL */
    /* Describes the latest comparison, whatever its verdict. It is filled before a test is called,
     * and a test may replace its `expected` and `actual`. */
    Fault *fault;
    unsigned negations; /* how many `not` enclose the test */
    bool is_quiet;      /* only the verdict is wanted, so a failure needs no message */
} Trial;

/* The target has a value, unless the matcher's row says SEES_NOTHING. */
typedef Verdict Test(Trial *trial, const Target *target, Expected expected);

static inline Verdict verdict_of(bool holds) {
    return holds ? HOLDS : FAILS;
}

/* Gives up on the latest comparison with the message "PATH: PROBLEM". */
Verdict undecided(Trial *trial, const Target *target, const char *problem);
/* Gives up with the message "PATH: 'MATCHER' needs KIND". */
Verdict needs_kind(Trial *trial, const Target *target, const char *kind);
/* Gives up because the actual value is not of the `kind` that the matcher works on. */
Verdict needs_value(Trial *trial, const Target *target, const char *kind);
/* Fails with the message "PATH: REASON" in place of "PATH: expected X, got Y". The message is
 * masked later, so it must quote a value whole or not at all. */
Verdict fails_because(Trial *trial, const Target *target, const char *reason);
