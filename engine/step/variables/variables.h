/* The variables that a scenario starts with. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"
#include "step/variables/template.h"

/* The `vars` of the library's layers, then `overrides` (from the command line, taken literally).
 * A file's values are expanded once, and may name each other in any order, the overrides and the
 * environment. Random and time functions give a variable one value in a process, whichever
 * library includes it. Returns false after reporting undefined names and cycles. */
bool variables_resolve(Arena *arena, const Library *library, const Scope *overrides,
                       const Scope **resolved, Diagnostics *diagnostics);

/* An entry of a file's `env`, expanded. Random and time functions give it one value in a process.
 */
typedef struct EnvEntry {
    const char *name;
    const Value *written;
    const Value *value;     /* NULL if it cannot be expanded */
    Fault fault;            /* then why */
    const Value *looked_up; /* a list of the names that it used, as base/uses.h gives them */
    bool is_drawn;          /* a random or time function went into it */
} EnvEntry;

typedef struct EnvEntries {
    const EnvEntry *items;
    size_t count;
} EnvEntries;

/* The `env` of the library's layers, less the entries that a later layer replaces. What they look
 * up is not reported to the listener of uses. */
EnvEntries env_entries_expand(Arena *arena, const Library *library, const Scope *scope);
