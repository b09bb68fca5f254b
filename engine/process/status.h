/* Wait statuses and signals' names, which not every C library can make. */
#pragma once

/* The wait status of a process that exited with `code`. */
int status_of_exit(int code);
/* "SEGV" for SIGSEGV. NULL for a number that has no name, such as a real-time signal's. */
const char *signal_name(int number);
