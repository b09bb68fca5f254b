/* Shell text that needs no shell, so that one process does for two. */
#pragma once

#include "base/arena.h"

/* The words of a script that only names a program and literal arguments, ended by NULL. NULL for
 * any other, and for a word that some /bin/sh treats itself. */
const char *const *plain_command_words(Arena *arena, const char *script);
/* The wait status that a shell gives for a program that ended so. `*remark` becomes the line that
 * it would print, or NULL. */
int plain_command_status(int status, const char **remark);
