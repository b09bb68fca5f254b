/* The making of a child process. It is what posix_spawn does, less the new stack and the two
 * system calls for each of 64 signals that this pays on every start. */
#pragma once

#include "process/spawn.h"

/* Runs `path` with `arguments` in place of the spawn's own. Returns 0 or an errno value. The
 * program must have one thread, and no signal handler. */
int exec_child(const Spawn *spawn, const char *path, const char *const *arguments, pid_t *child);
