/* Globs with alternatives, as in `src/{a,b}.c`, which POSIX's glob lacks. */
#pragma once

#include "base/arena.h"

#include <glob.h>

/* Adds the pattern's matches, unsorted, to `found`, which starts as {0}. Braces nest, and a
 * backslash escapes. From a brace that is never closed on, braces are ordinary characters. */
void braces_glob(const char *pattern, glob_t *found);
/* Visits each glob without braces that the pattern stands for. */
void braces_expand(const char *pattern, void (*visit)(void *context, const char *glob),
                   void *context);
/* A pattern that matches the path alone. */
const char *glob_escape(Arena *arena, const char *path);
