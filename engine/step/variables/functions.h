/* The functions of templates. */
#pragma once

#include "base/clock.h"
#include "scenario/text/term.h"
#include "step/output/secrets.h"

/* Where functions get random numbers and the time. All zeroes draws afresh. With a `key`, the draws
 * and the time are the same whenever this process starts from that key, so a value can be worked
 * out again without being remembered. */
typedef struct Chance {
    const char *key;
    uint64_t draws;
} Chance;

enum { FUNCTION_MAX_ARGUMENTS = 3 };

typedef struct FunctionCall {
    Arena *arena;
    Chance *chance;
    const Value *arguments[FUNCTION_MAX_ARGUMENTS]; /* NULL if not given */
    const char *problem; /* why there is no result; it never quotes an argument */
} FunctionCall;

typedef struct Function {
    const char *name;
    size_t least, most; /* arguments */
    const char *help;
    const Value *(*handler)(FunctionCall *call);
    bool only_counts; /* its result is no secret, as masking a small count would garble output */
} Function;

/* NULL if there is none. */
const Function *function_find(const char *name);
/* What is wrong with the names and the counts of arguments in the term, or NULL. */
const char *function_find_misuse(Arena *arena, const Term *term);
/* NULL, with `problem`, on failure. */
const Value *function_apply(const Function *function, FunctionCall *call);
/* From now on, a result joins `secrets` if an argument holds one of them. The setting is the
 * process's, so that no place which expands a template can forget it. NULL ends it. */
void functions_report_secrets_to(Secrets *secrets);
