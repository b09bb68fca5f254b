/* One round, in a process of its own: a run takes over the signals and the store for good. */
#pragma once

#include "cli/workload.h"

/* What a round is to run. All zeroes is nothing but the scenarios that are new. */
typedef struct Wish {
    Map reached; /* by Subject.owner */
    bool only_failed;
    bool has_path_change;     /* a file in a --path is among the changes */
    const char *first_change; /* a path, or NULL */
    size_t change_count;
    Arena arena;
} Wish;

typedef struct Round {
    int (*run)(Invocation *invocation, Workload *workload);
    const Wish *wish;
    const Map *known; /* the keys of the scenarios of earlier rounds */
    int subjects;     /* a file, to which the round adds what is to be watched */
    int uses;         /* a file of the same form, for what the steps use */
    int line;         /* a socket: once loaded, the round sends a byte, and waits for one */
} Round;

enum { ROUND_LOADED = 'y', ROUND_NOT_LOADED = 'n' };

/* Returns the exit status. */
int round_run(Invocation *invocation, const Round *round);
