/* Wait statuses and signals' names, which not every C library can make. */
#pragma once

#include "base/value.h"

/* The wait status of a process that exited with `code`. */
int status_of_exit(int code);
/* "SEGV" for SIGSEGV. NULL for a number that has no name, such as a real-time signal's. */
const char *signal_name(int number);
/* The number of "TERM", "SIGTERM" or "15"; 0 if there is no such signal. */
int signal_number(const char *name);
/* Adds `exit`, as a shell would report it, and `signal` if one ended the process. */
void status_put_results(Arena *arena, ValueVec *entries, int wait_status);
