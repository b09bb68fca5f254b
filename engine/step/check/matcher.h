/* Tests one value against what `expect` says of it: `VALUE` or `{MATCHER: VALUE}`. */
#pragma once

#include "base/regex.h"
#include "step/check/trial.h"

/* False, with `fault`, unless all of `expectation`, as written, holds. `context` may be NULL. */
bool matcher_check(Arena *arena, const Target *target, const Value *expectation, const Scope *scope,
                   const CheckContext *context, Fault *fault);
/* The same within a trial, for a matcher that holds an expectation. */
Verdict matcher_apply(Trial *trial, const Target *target, const Value *expectation);
/* Searches `text` for an expanded pattern. `found`, if given, gets the first group; only then do
 * ^ and $ match at each line, since for a matcher that would let wrong output pass. False, with
 * `fault`, if the pattern is bad or too costly. */
bool matcher_search(Arena *arena, const Value *pattern, const Value *text, bool is_cut,
                    bool *is_found, Span *found, Fault *fault);
/* Fails because more of `path` is needed than memory holds. Returns false. */
bool matcher_refuse_cut(Arena *arena, const char *path, const Value *at, Fault *fault);
/* Whether `same_bytes_as` in the expectation names a field, as it does against any mapping. */
bool matcher_is_field(const Value *actual, const Value *expectation);
