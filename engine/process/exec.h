/* The making of a child process. It is what posix_spawn does, less the new stack and the two
 * system calls for each of 64 signals that this pays on every start. */
#pragma once

#include "process/spawn.h"

/* The child runs in our memory, on a stack that the sanitizer does not know, while we wait. */
#define IN_CHILD __attribute__((no_sanitize_address))

/* Runs `path` with `arguments` in place of the spawn's own. Returns 0 or an errno value. The
 * program must spawn from one thread only, and have no signal handler that does anything. */
int exec_child(const Spawn *spawn, Trap *trap, const char *path, const char *const *arguments,
               pid_t *child);
