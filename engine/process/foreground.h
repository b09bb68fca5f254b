/* Runs a program that a person works with, as a shell runs a job: in a process group of its own,
 * which gets our terminal. */
#pragma once

#include "process/group.h"
#include "process/spawn.h"

/* Blocks until the program has ended, and then ends what it left running. The loop's clock stands
 * still meanwhile. Ctrl-C is the program's alone, and Ctrl-Z suspends us with the program. Any
 * other signal to stop, or the loss of the terminal, ends the program and then reaches the loop.
 * `group` must be prepared, with its mark in the environment. Returns 0 with the wait status, or
 * the errno value that says why the program could not start. */
int foreground_run(Loop *loop, Spawn spawn, Group *group, int *status);
