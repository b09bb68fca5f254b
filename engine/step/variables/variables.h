/* The variables that a scenario starts with. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* The `vars` of the library's layers, then `overrides` (from the command line, taken literally).
 * A file's values are expanded once, and may name each other in any order, the overrides and the
 * environment. Random and time functions give a variable one value in a process, whichever
 * library includes it. Returns false after reporting undefined names and cycles. */
bool variables_resolve(Arena *arena, const Library *library, const Scope *overrides,
                       const Scope **resolved, Diagnostics *diagnostics);
