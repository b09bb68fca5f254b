/* Globs with alternatives, as in `src/{a,b}.c`, which POSIX's glob lacks. */
#pragma once

#include <glob.h>

/* Adds the pattern's matches, unsorted, to `found`, which starts as {0}. Braces nest, and a
 * backslash escapes. From a brace that is never closed on, braces are ordinary characters. */
void braces_glob(const char *pattern, glob_t *found);
