/* CTest's LastTestsFailed.log, which both programs write and read for --rerun-failed. */
#pragma once

#include "cli/import/import.h"

/* All zeroes but the arena is empty. */
typedef struct FailureLog {
    Arena *arena;
    Map names; /* of the tests that failed or were blocked */
} FailureLog;

/* The logged tests as a value for -I. With no log that is every test, as in CTest. */
const char *failure_log_read(Arena *arena, const char *build);
/* Gathers a run's failures. */
Listener failure_log_listener(FailureLog *log);
/* `all` lists every test of the build, since the log holds their numbers. Warns on failure. */
void failure_log_write(const FailureLog *log, const Import *all);
