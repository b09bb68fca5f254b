/* Applies a step's `expect` and `capture` to what its act gave. */
#pragma once

#include "step/check/context.h"
#include "step/variables/template.h"

/* What paths address. A plain `json`, if `fields` has none, parses `stdout` or else `body` on
 * first use. Keys under `headers` and `header_values` match in any letter case. */
typedef struct Subject {
    const Value *fields; /* a mapping */
    /* Names of fields that were cut at the memory limit, ended by NULL; or NULL. What cannot be
     * decided on the part that is held fails and says so. */
    const char *const *cut_fields;
    const Value *json;           /* cache; start it NULL */
    const CheckContext *context; /* or NULL */
    const char *warning; /* of an expectation that may not mean what it seems to; start it NULL */
} Subject;

/* False, with `fault`, at the first expectation that does not hold. `expect` may be NULL. */
bool judge_expect(Arena *arena, const Value *expect, Subject *subject, const Scope *scope,
                  Fault *fault);
/* The same for the variables themselves. */
bool judge_variables(Arena *arena, const Value *expect, const Scope *scope,
                     const CheckContext *context, Fault *fault);
/* Whether `expect`, which may be NULL, says anything about that top-level field. */
bool judge_expects_field(const Value *expect, const char *field);
/* Adds names and values by turns to `captured`; they may point into the subject. Goes on past a
 * capture that finds nothing, and returns false with the first such `fault`. */
bool judge_capture(Arena *arena, const Value *capture, Subject *subject, const Scope *scope,
                   ValueVec *captured, Fault *fault);
/* Adds the `name=value` lines that a command wrote to $INSDOG_EXPORT. */
bool judge_export_lines(Arena *arena, const char *text, size_t length, ValueVec *captured,
                        Fault *fault);
